import React, { Fragment, type ReactElement } from 'react';
import type { TokenizedMessage } from '../../../../common/app/wizard';
import { MAX_CATEGORIZED_LENGTH, type Categorization } from '../../../../common/categorization';
import { isObject } from '../../../../common/json';
import { Picker } from '../../../components/controls';
import { Failure, Loading } from '../../../components/states';
import { useAnswer } from '../answers';
import { useForm } from '../form';
import { Field, FieldChoice } from './fields';

const EXAMPLES = 5;

function Highlighted({ text, tokens }: TokenizedMessage): ReactElement {
  const apart = tokens.filter((token, i) => i === 0 || token.start_offset >= tokens[i - 1].end_offset);
  return (
    <li className="dwCode">
      {apart.map(({ start_offset: start, end_offset: end }, i) => (
        <Fragment key={start}>
          {text.slice(apart[i - 1]?.end_offset ?? 0, start)}
          <mark>{text.slice(start, end)}</mark>
        </Fragment>
      ))}
      {text.slice(apart[apart.length - 1]?.end_offset ?? 0)}
    </li>
  );
}

/** A sub-field such as `message.keyword` has the value of its parent. */
function valueIn(source: unknown, path: string): unknown {
  if (!isObject(source)) return source;
  if (Object.hasOwn(source, path)) return source[path];
  const key = Object.keys(source).find((name) => path.startsWith(`${name}.`));
  return key === undefined ? undefined : valueIn(source[key], path.slice(key.length + 1));
}

function Tokens({ categorization }: { categorization: Categorization }): ReactElement | null {
  const { outline, problems } = useForm();
  const all = (outline.value?.documents ?? [])
    .flatMap(({ source }) => [valueIn(source, categorization.field) ?? []].flat().slice(0, 1))
    .map((text) => String(text).slice(0, MAX_CATEGORIZED_LENGTH));
  // One of each shape, where shapes differ in more than digits.
  const messages = [
    ...new Map(all.map((text) => [text.replace(/[^\p{L}]/gu, '').slice(0, 24), text])).values(),
  ].slice(0, EXAMPLES);
  const valid = !problems.some(({ field }) => field.startsWith('categorization'));
  const { value, error, pending, retry } = useAnswer<TokenizedMessage[]>(
    'tokens',
    valid && messages.length > 0 ? { categorization, messages } : undefined,
  );
  if (!valid) return null;
  if (messages.length === 0) return <p className="dwNote">None of the newest documents has this field.</p>;
  if (error) return <Failure title="Could not read the messages" error={error} retry={retry} />;
  if (!value) return pending ? <Loading /> : null;
  return (
    <div>
      <p className="dwNote">The highlighted words decide a message’s kind. Numbers and dates do not.</p>
      <ul className="dwExamples dwTokens" aria-label="Example messages">
        {value.map((message, index) => (
          <Highlighted key={index} {...message} />
        ))}
      </ul>
    </div>
  );
}

export function MessagesEditor({ categorization }: { categorization: Categorization }): ReactElement {
  const { set } = useForm();
  const label = 'Text to leave out';
  return (
    <div className="dwFields">
      <FieldChoice path="categorization.field" label="Message field" kinds={['text', 'keyword']} empty="" />
      <Tokens categorization={categorization} />
      {!categorization.analyzer && (
        <Field
          path="categorization.filters"
          label={label}
          help="Regular expressions for parts that should not tell kinds apart."
        >
          <Picker
            free
            label={label}
            placeholder="Such as  user=\S+"
            options={[]}
            values={categorization.filters}
            onChange={(filters) => set('categorization.filters', filters)}
          />
        </Field>
      )}
    </div>
  );
}
