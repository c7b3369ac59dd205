import { EuiFieldNumber } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { LIMITS } from '../../../../common/limits';
import type { WhereCondition } from '../../../../common/where';
import { AddButton, ProblemText, Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { removedAt, replacedAt } from '../../../components/list_edits';
import { EMPTY_CONDITION, SPLIT_KINDS } from '../draft/features';
import { useForm } from '../form';
import { FieldPicker, useProblem, ValuePicker } from './fields';

const TESTS = {
  in: { text: 'is', start: { in: [] } },
  not_in: { text: 'is not', start: { in: [], not: true } },
  range: { text: 'is between', start: {} },
  not_range: { text: 'is not between', start: { not: true } },
} satisfies Record<string, { text: string; start: Partial<WhereCondition> }>;
const BOUND_WORDS = { gte: 'From', gt: 'Above', lte: 'To', lt: 'Below' };

type Test = keyof typeof TESTS;

function testOf(condition: WhereCondition): Test {
  return `${condition.not ? 'not_' : ''}${condition.in ? 'in' : 'range'}`;
}

interface Props {
  path: string;
  where: WhereCondition[];
  onChange(where: WhereCondition[]): void;
}

function Bound({
  name,
  value,
  onChange,
}: {
  name: keyof typeof BOUND_WORDS;
  value?: number;
  onChange(change: Partial<WhereCondition>): void;
}): ReactElement {
  const [typed, setTyped] = useState('');
  const numberOf = (text: string): number | undefined => (text === '' ? undefined : Number(text));
  return (
    <EuiFieldNumber
      compressed
      fullWidth
      step="any"
      prepend={BOUND_WORDS[name]}
      aria-label={BOUND_WORDS[name]}
      placeholder="No limit"
      // As typed, so that `1.0` can become `1.05`.
      value={numberOf(typed) === value ? typed : (value ?? '')}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange({ [name]: numberOf(target.value) });
      }}
    />
  );
}

function ConditionRow({ path, where, index, onChange }: Props & { index: number }): ReactElement {
  const { fields } = useForm();
  const condition = where[index];
  const replace = (next: WhereCondition): void => onChange(replacedAt(where, index, next));
  const amend = (change: Partial<WhereCondition>): void => replace({ ...condition, ...change });
  const { field } = condition;
  const test = testOf(condition);
  const isNumeric = (name: string): boolean => fields.find((each) => each.name === name)?.kind === 'number';
  const tests = (Object.keys(TESTS) as Test[]).filter(
    (name) => name === test || name.endsWith('in') || isNumeric(field),
  );
  const retest = (next: Test): void => {
    const sameKind = next.endsWith('in') === test.endsWith('in');
    replace({
      ...TESTS[next].start,
      ...(sameKind && condition),
      field,
      not: next.startsWith('not') || undefined,
    });
  };
  return (
    <div role="group" aria-label={`Condition ${index + 1}`} className="dwCondition">
      <div className="dwItem__line dwItem__line--clause">
        <FieldPicker
          single
          isClearable={false}
          label="Condition field"
          kinds={[...SPLIT_KINDS, 'text']}
          values={[field]}
          onChange={([name = '']) =>
            replace({ field: name, ...TESTS[isNumeric(name) ? 'range' : 'in'].start })
          }
        />
        <Select
          label="Test"
          options={tests.map((name) => [name, TESTS[name].text])}
          value={test}
          onChange={retest}
        />
        {where.length > 1 && (
          <IconButton
            icon="trash"
            label="Remove condition"
            onClick={() => onChange(removedAt(where, index))}
          />
        )}
      </div>
      {field !== '' && condition.in && (
        <ValuePicker
          key={field}
          label="Condition values"
          field={field}
          values={condition.in.map(String)}
          onChange={(values) => amend({ in: values })}
        />
      )}
      {!condition.in && (
        <div className="dwItem__line dwItem__line--halves">
          <Bound
            name={condition.gt === undefined ? 'gte' : 'gt'}
            value={condition.gt ?? condition.gte}
            onChange={amend}
          />
          <Bound
            name={condition.lt === undefined ? 'lte' : 'lt'}
            value={condition.lt ?? condition.lte}
            onChange={amend}
          />
        </div>
      )}
      <ProblemText problem={useProblem(`${path}.${index}`, 'The condition')} />
    </div>
  );
}

/** The conditions that a feature's documents must all meet. */
export function WhereEditor(props: Props): ReactElement {
  const { where, onChange } = props;
  return (
    <>
      {where.map((_, index) => (
        <ConditionRow key={index} {...props} index={index} />
      ))}
      {where.length < LIMITS.whereConditions && (
        <AddButton onClick={() => onChange([...where, EMPTY_CONDITION])}>Add condition</AddButton>
      )}
    </>
  );
}
