import { EuiFieldText } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { FieldKind } from '../../../../common/advice';
import { Toggle } from '../../../components/choice';
import { AddButton, ProblemText, Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { removedAt, replacedAt } from '../../../components/list_edits';
import { Section } from '../../../components/page';
import { useServices } from '../../../app/services';
import { clausesOf, OPERATOR_NAMES, OPERATORS, queryOf, type Clause, type Operator } from '../draft/clauses';
import { withSetting } from '../draft/draft';
import { useForm } from '../form';
import { FieldPicker, JsonField, useProblem, ValuePicker } from './fields';

const QUERY = 'source.query';
const MODES = [
  ['visual', 'Visual'],
  ['dsl', 'Query DSL'],
] as const;
const ORDERED: Operator[] = ['is', 'is_not', 'gte', 'gt', 'lte', 'lt', 'exists', 'missing'];
const FITTING: Partial<Record<FieldKind, Operator[]>> = {
  keyword: ['is', 'is_not', 'exists', 'missing'],
  boolean: ['is', 'is_not', 'exists', 'missing'],
  text: ['contains', 'lacks', 'exists', 'missing'],
  number: ORDERED,
  ip: ORDERED,
  date: ORDERED.slice(2),
};

interface Props {
  clause: Clause;
  onChange(clause: Clause): void;
}

function ClauseRow({
  clause,
  index,
  onChange,
  onRemove,
}: Props & { index: number; onRemove(): void }): ReactElement {
  const { fields } = useForm();
  const { field, operator, values } = clause;
  const fitting = (name?: string): Operator[] =>
    FITTING[fields.find((each) => each.name === name)?.kind ?? 'other'] ?? OPERATOR_NAMES;
  const { test } = OPERATORS[operator];
  return (
    <div role="group" aria-label={`Filter ${index + 1}`} className="dwItem">
      <div className="dwItem__line dwItem__line--clause">
        <FieldPicker
          single
          isClearable={false}
          label="Filter field"
          kinds={Object.keys(FITTING) as FieldKind[]}
          values={[field ?? '']}
          onChange={([name]) => onChange({ field: name, operator: fitting(name)[0], values: [] })}
        />
        <Select
          label="Operator"
          options={[...new Set([...fitting(field), operator])].map((name) => [name, OPERATORS[name].text])}
          value={operator}
          onChange={(next) =>
            onChange({
              field,
              operator: next,
              values: OPERATORS[next].test === 'equals' ? values : values.slice(0, 1),
            })
          }
        />
        <IconButton icon="trash" label="Remove filter" onClick={onRemove} />
      </div>
      {field !== undefined && test === 'equals' && (
        <ValuePicker
          key={field}
          label="Filter value"
          field={field}
          values={values}
          onChange={(next) => onChange({ ...clause, values: next })}
        />
      )}
      {field !== undefined && test !== 'equals' && test !== 'exists' && (
        <EuiFieldText
          compressed
          fullWidth
          aria-label="Filter value"
          value={values[0] ?? ''}
          onChange={({ target: { value } }) => onChange({ ...clause, values: value === '' ? [] : [value] })}
        />
      )}
      <ProblemText problem={useProblem(`source.clauses.${index}`, 'The filter')} />
    </div>
  );
}

export function FilterEditor(): ReactElement {
  const { draft, store } = useForm();
  const { toasts } = useServices().core.notifications;
  const { clauses } = draft;
  const problem = useProblem(QUERY, 'The filter');
  const change = (next: Clause[]): void =>
    store({ ...withSetting(draft, QUERY, queryOf(next)), clauses: next });
  const switchTo = (mode: 'visual' | 'dsl'): void => {
    if (mode === 'dsl') return store({ ...draft, clauses: undefined });
    const said = draft.texts[QUERY]?.problem ? undefined : clausesOf(draft.config.source.query);
    if (said) change(said);
    else
      toasts.addInfo({
        title: 'This query has no visual form',
        text: 'Empty it to start again with visual filters.',
      });
  };
  return (
    <Section
      title="Filter"
      note="Optional"
      actions={
        <Toggle label="Filter type" options={MODES} value={clauses ? 'visual' : 'dsl'} onChange={switchTo} />
      }
    >
      {clauses ? (
        <div className="dwItems">
          {clauses.map((clause, index) => (
            <ClauseRow
              key={index}
              index={index}
              clause={clause}
              onChange={(next) => change(replacedAt(clauses, index, next))}
              onRemove={() => change(removedAt(clauses, index))}
            />
          ))}
          <ProblemText problem={problem} />
          <AddButton onClick={() => change([...clauses, { operator: 'is', values: [] }])}>
            Add filter
          </AddButton>
        </div>
      ) : (
        <JsonField
          path={QUERY}
          label="Query"
          placeholder={'{ "term": { "service": "checkout" } }'}
          unwrap={(json) => json.query ?? json}
        />
      )}
    </Section>
  );
}
