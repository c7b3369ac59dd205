/** Controls that are tied to a setting by its path, and show its problem. */
import { EuiFieldNumber, EuiFieldText, EuiFormRow, EuiTextArea } from '@elastic/eui';
import React, {
  cloneElement,
  createContext,
  useContext,
  useState,
  type ReactElement,
  type ReactNode,
} from 'react';
import type { FieldKind, FieldValueCount } from '../../../../common/advice';
import { formatDuration, parseDuration } from '../../../../common/duration';
import { messageOf } from '../../../../common/errors';
import { isObject } from '../../../../common/json';
import { asSentence } from '../../../../common/wording';
import { formatNumber } from '../../../app/format';
import { Picker, Select, type PickerProps } from '../../../components/controls';
import { useAnswer } from '../answers';
import { isWithin, valueAt, withSetting } from '../draft/draft';
import { useForm } from '../form';

/** Whether the user has tried to go on. Until then, an empty form shows no error. */
export const InsistContext = createContext(false);

const PREDICATE = /^(is|must|has|needs|matches|does|goes|cannot|splits|starts|repeats|leaves)\b/;

/** A problem is either a sentence, or the end of one about its setting. */
export function sentenceOf(subject: string, problem: string): string {
  return asSentence(PREDICATE.test(problem) ? `${subject} ${problem}` : problem);
}

export function useProblem(path: string, subject: string, exact: boolean = false): string | undefined {
  const { problems, config } = useForm();
  const insist = useContext(InsistContext);
  const found = problems.find(({ field }) => (exact ? field === path : isWithin(field, path)));
  const unfinished =
    config.source.indices.length === 0 || /^(choose |is required)/.test(found?.problem ?? '');
  return found && (insist || !unfinished) ? sentenceOf(subject, found.problem) : undefined;
}

export interface FieldProps {
  path: string;
  label: string;
  help?: ReactNode;
  /** At the far end of the label's line. */
  action?: ReactElement;
}

export function Field({
  path,
  label,
  help,
  action,
  children,
}: FieldProps & { children: ReactElement }): ReactElement {
  const problem = useProblem(path, label);
  const isInvalid = problem !== undefined;
  return (
    <EuiFormRow
      fullWidth
      display="rowCompressed"
      label={label}
      labelAppend={action}
      helpText={help}
      isInvalid={isInvalid}
      error={problem}
    >
      {cloneElement(children, { isInvalid })}
    </EuiFormRow>
  );
}

export function TextField({
  optional,
  placeholder,
  ...field
}: FieldProps & { optional?: boolean; placeholder?: string }): ReactElement {
  const { draft, set } = useForm();
  return (
    <Field {...field}>
      <EuiFieldText
        compressed
        fullWidth
        placeholder={placeholder}
        value={String(valueAt(draft.config, field.path) ?? '')}
        onChange={({ target: { value } }) => set(field.path, optional && value === '' ? undefined : value)}
      />
    </Field>
  );
}

/** The option '' stands for no value. */
export function SelectField({
  options,
  ...field
}: FieldProps & { options: Array<[string, string]> }): ReactElement {
  const { draft, set } = useForm();
  return (
    <Field {...field}>
      <Select
        options={options}
        value={String(valueAt(draft.config, field.path) ?? '')}
        onChange={(value) => set(field.path, value || undefined)}
      />
    </Field>
  );
}

/** Keeps the text as typed beside the value that it means. `read` throws to refuse it. */
function useText<T>(
  path: string,
  write: (value: T) => string,
  read: (text: string) => T | undefined,
): [string, (text: string) => void] {
  const { draft, store } = useForm();
  const value = valueAt(draft.config, path) as T | undefined;
  const setText = (text: string): void => {
    const keep = (next: T | undefined, problem?: string): void => {
      const changed = withSetting(draft, path, next);
      store({ ...changed, texts: { ...changed.texts, [path]: { text, problem } } });
    };
    try {
      keep(read(text));
    } catch (error) {
      keep(value, messageOf(error));
    }
  };
  return [draft.texts[path]?.text ?? (value === undefined ? '' : write(value)), setText];
}

function refuse(problem: string): never {
  throw new Error(problem);
}

export function NumberField(field: FieldProps): ReactElement {
  const [text, setText] = useText<number>(field.path, String, (typed) =>
    typed === '' ? refuse('must be a number') : Number(typed),
  );
  return (
    <Field {...field}>
      <EuiFieldNumber
        compressed
        fullWidth
        step="any"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
    </Field>
  );
}

const UNITS = Object.entries({ ms: 'ms', s: 'seconds', m: 'minutes', h: 'hours', d: 'days' });

interface DurationProps {
  id?: string;
  isInvalid?: boolean;
  label: string;
  text: string;
  onChange(text: string): void;
}

function DurationInput({ id, isInvalid, label, text, onChange }: DurationProps): ReactElement {
  const [, amount = '', unit = 'm'] = /^(.*?)([a-z]+)$/.exec(text) ?? [];
  return (
    <div className="dwDuration">
      <EuiFieldNumber
        compressed
        id={id}
        isInvalid={isInvalid}
        step="any"
        min={0}
        value={amount}
        onChange={({ target }) => onChange(target.value + unit)}
      />
      <Select
        label={`${label} unit`}
        options={UNITS.slice(unit === 'ms' ? 0 : 1)}
        value={unit}
        onChange={(next) => onChange(amount + next)}
      />
    </div>
  );
}

export function DurationField(field: FieldProps): ReactElement {
  const [text, setText] = useText(
    field.path,
    formatDuration,
    (typed) => parseDuration(typed) ?? refuse('must be a number from 0 up'),
  );
  return (
    <Field {...field}>
      <DurationInput label={field.label} text={text} onChange={setText} />
    </Field>
  );
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    return refuse(`is not valid JSON (${messageOf(error)})`);
  }
}

interface JsonProps extends FieldProps {
  placeholder?: string;
  /** Takes off a wrapping that users are likely to paste along. */
  unwrap(json: Record<string, unknown>): unknown;
}

export function JsonField({ placeholder, unwrap, ...field }: JsonProps): ReactElement {
  const [text, setText] = useText<unknown>(
    field.path,
    (value) => JSON.stringify(value, undefined, 2),
    (typed) => {
      if (typed.trim() === '') return undefined;
      const json = parseJson(typed);
      return isObject(json) ? unwrap(json) : refuse('must be a JSON object');
    },
  );
  return (
    <Field {...field}>
      <EuiTextArea
        compressed
        fullWidth
        className="dwCodeInput"
        spellCheck={false}
        rows={Math.min(14, Math.max(4, text.split('\n').length))}
        placeholder={placeholder}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
    </Field>
  );
}

/** Offers the source's fields of some kinds, in the order of those kinds. */
export function FieldPicker({
  kinds,
  ...picker
}: Omit<PickerProps, 'options'> & { kinds: FieldKind[] }): ReactElement {
  const { fields, outline } = useForm();
  const scripted = kinds.includes('date') ? [] : fields.filter(({ types }) => types[0] === 'script');
  const offered = [...scripted, ...kinds.flatMap((wanted) => fields.filter(({ kind }) => kind === wanted))];
  return (
    <Picker
      placeholder="Choose a field"
      {...picker}
      free={!outline.value}
      values={picker.values.filter(Boolean)}
      options={offered.map(({ name, types }) => ({ value: name, note: types.join(', ') }))}
    />
  );
}

/** Offers a field's most frequent values, and takes any other. */
export function ValuePicker({
  field,
  ...picker
}: Pick<PickerProps, 'label' | 'values' | 'onChange'> & { field: string }): ReactElement {
  const { scope } = useForm();
  const [prefix, setPrefix] = useState<string>();
  const known = useAnswer<FieldValueCount[]>(
    'values',
    field && prefix !== undefined ? { source: scope, field, prefix: prefix.slice(0, 255) } : undefined,
    200,
  );
  return (
    <Picker
      {...picker}
      free
      placeholder="Choose or type values"
      isLoading={known.pending}
      options={(known.value ?? []).map(({ value, count }) => ({ value, note: formatNumber(count) }))}
      onSearch={setPrefix}
    />
  );
}

interface ChoiceProps extends FieldProps, Pick<PickerProps, 'placeholder' | 'isDisabled'> {
  kinds: FieldKind[];
  /** What an empty choice is stored as: a list makes it a choice of several. */
  empty?: '' | [];
}

export function FieldChoice({ path, label, help, empty, ...picker }: ChoiceProps): ReactElement {
  const { draft, set } = useForm();
  const several = Array.isArray(empty);
  return (
    <Field path={path} label={label} help={help}>
      <FieldPicker
        {...picker}
        label={label}
        single={!several}
        values={[(valueAt(draft.config, path) ?? []) as string | string[]].flat()}
        onChange={(values) => set(path, several ? values : (values[0] ?? empty))}
      />
    </Field>
  );
}
