import { EuiFieldNumber } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { splitFields, type Analysis } from '../../../../common/analysis';
import type { Condition } from '../../../../common/rule';
import { Picker, Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { TimeInput, timeOf, timeText } from '../time_input';
import type { ScopeDraft } from './drafts';
import { COMPARISONS, fieldText, MEASURES } from './wording';

interface Props<T> {
  analysis: Analysis;
  part: T;
  onChange(part: T): void;
  onRemove(): void;
}

/** Keeps what is typed, which may not be a value yet. */
function Amount({
  isTime,
  value,
  onChange,
}: {
  isTime: boolean;
  value: number;
  onChange(value: number): void;
}): ReactElement {
  const [typed, setTyped] = useState<{ text: string; value: number }>();
  const own = !Number.isFinite(value) ? '' : isTime ? timeText(value * 1000) : String(value);
  const text = typed && Object.is(typed.value, value) ? typed.text : own;
  const change = (next: string): void => {
    const meant = isTime ? timeOf(next) / 1000 : parseFloat(next);
    setTyped({ text: next, value: meant });
    onChange(meant);
  };
  if (isTime) return <TimeInput label="Value" text={text} onChange={change} />;
  return (
    <EuiFieldNumber
      compressed
      fullWidth
      step="any"
      aria-label="Value"
      placeholder="Value"
      value={text}
      onChange={({ target }) => change(target.value)}
    />
  );
}

export function ConditionRow({
  analysis: { features },
  part,
  onChange,
  onRemove,
}: Props<Condition>): ReactElement {
  const { feature_id, applies_to, operator, value } = part;
  const isTime = applies_to === 'time';
  return (
    <div role="group" aria-label="Condition" className="dwRulePart">
      {(features.length > 1 || feature_id !== undefined) && (
        <Select
          label="Feature"
          options={[['', 'for any feature'], ...features.map(({ id, name }) => [id, `for ${name}`] as const)]}
          value={feature_id ?? ''}
          onChange={(id) => onChange({ ...part, feature_id: id || undefined })}
        />
      )}
      <div className="dwRulePart__wide">
        <Select
          label="Measure"
          options={Object.entries(MEASURES).map(([measure, text]) => [
            measure as Condition['applies_to'],
            text.replace(/,$/, ''),
          ])}
          value={applies_to}
          onChange={(next) =>
            onChange({ ...part, applies_to: next, value: (next === 'time') === isTime ? value : NaN })
          }
        />
      </div>
      <Select
        label="Comparison"
        options={Object.entries(COMPARISONS).map(([name, words]) => [
          name as Condition['operator'],
          words[isTime ? 'time' : 'number'],
        ])}
        value={operator}
        onChange={(next) => onChange({ ...part, operator: next })}
      />
      <div className={isTime ? 'dwRulePart__wide' : 'dwRulePart__narrow'}>
        <Amount
          key={String(isTime)}
          isTime={isTime}
          value={value}
          onChange={(next) => onChange({ ...part, value: next })}
        />
      </div>
      <IconButton icon="trash" label="Remove condition" onClick={onRemove} />
    </div>
  );
}

const RELATIONS = [
  ['include values', 'is'],
  ['exclude values', 'is not'],
  ['include list', 'is in the list'],
  ['exclude list', 'is not in the list'],
] as const;

export function ScopeRow({
  analysis,
  part,
  lists,
  onChange,
  onRemove,
}: Props<ScopeDraft> & { lists: string[] }): ReactElement {
  const { field, filter_type, filter_id, items } = part;
  const relate = (relation: string): void =>
    onChange({
      field,
      filter_type: relation.startsWith('include') ? 'include' : 'exclude',
      filter_id: filter_id || lists[0],
      items: relation.endsWith('values') ? (items ?? []) : undefined,
    });
  return (
    <div role="group" aria-label="Scope" className="dwRulePart">
      <Select
        label="Field"
        options={splitFields(analysis).map((name) => [name, fieldText(name)])}
        value={field}
        onChange={(next) => onChange({ ...part, field: next })}
      />
      <Select
        label="Relation"
        options={RELATIONS.slice(0, lists.length > 0 ? 4 : 2)}
        value={`${filter_type} ${items ? 'values' : 'list'}`}
        onChange={relate}
      />
      <div className="dwRulePart__wide">
        {items ? (
          <Picker
            free
            label="Values"
            placeholder="Type a value"
            options={[]}
            values={items}
            onChange={(next) => onChange({ ...part, items: next })}
          />
        ) : (
          <Select
            label="Filter list"
            options={lists.map((id) => [id, id])}
            value={filter_id}
            onChange={(next) => onChange({ ...part, filter_id: next })}
          />
        )}
      </div>
      <IconButton icon="trash" label="Remove scope" onClick={onRemove} />
    </div>
  );
}
