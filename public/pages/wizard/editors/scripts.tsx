import { EuiButton, EuiFieldText, EuiFormRow, EuiTextArea } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { ScriptTrial } from '../../../../common/advice';
import { isObject } from '../../../../common/json';
import { formatTime } from '../../../app/format';
import { AddButton, ProblemText, Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { removedAt, replacedAt } from '../../../components/list_edits';
import { useAnswer } from '../answers';
import { scriptPath } from '../draft/assemble';
import type { Script } from '../draft/draft';
import { useForm } from '../form';
import { Field, sentenceOf } from './fields';
import { Fold } from './fold';

const TYPES = ['double', 'long', 'keyword', 'boolean', 'ip', 'date', 'geo_point'];

function textOf({ script }: Script['definition']): string {
  return String((isObject(script) ? (script.source ?? script.inline) : script) ?? '');
}

function withText(definition: Script['definition'], source: string): Script['definition'] {
  const { inline, id, ...kept } = isObject(definition.script) ? definition.script : { inline: '', id: '' };
  return { ...definition, script: { ...kept, source } };
}

function Outcome({
  trial: { samples, error, explained },
  text,
}: {
  trial: ScriptTrial;
  text: string;
}): ReactElement {
  if (error) {
    const { position } = error;
    return (
      <div>
        <ProblemText
          problem={
            position ? `Line ${position.line}, column ${position.column}: ${error.message}` : error.message
          }
        />
        {position && (
          <pre className="dwCode dwExcerpt">{`${text.split('\n')[position.line - 1]}\n${'^'.padStart(position.column)}`}</pre>
        )}
      </div>
    );
  }
  if (explained)
    return (
      <pre className="dwCode dwExcerpt">{`${explained.to_string}\n${explained.painless_class ?? explained.java_class ?? ''}`}</pre>
    );
  if (!samples?.length) return <p className="dwNote">There is no document to try it on.</p>;
  return (
    <table className="dwComparison">
      <thead>
        <tr>
          <th scope="col">Newest documents</th>
          <th scope="col">Result</th>
        </tr>
      </thead>
      <tbody>
        {samples.map(({ index, id, time, values }) => (
          <tr key={`${index} ${id}`}>
            <td>{formatTime(time)}</td>
            <td className="dwCode">{values.map((value) => JSON.stringify(value)).join(', ') || 'nothing'}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface Props {
  script: Script;
  index: number;
  onChange(script: Script): void;
  onRemove(): void;
}

function ScriptRow({ script, index, onChange, onRemove }: Props): ReactElement {
  const { scope } = useForm();
  const { name, definition } = script;
  const [tried, setTried] = useState<Script['definition']>();
  const current = JSON.stringify(tried) === JSON.stringify(definition);
  const trial = useAnswer<ScriptTrial>(
    'script',
    tried && { source: scope, script: tried.script, type: tried.type },
    0,
  );
  const type = String(definition.type ?? '');
  const text = textOf(definition);
  const shown = current && !trial.pending;
  const failure = trial.error?.message ?? (trial.problem && sentenceOf('The script', trial.problem.problem));
  return (
    <div role="group" aria-label={`Script field ${index + 1}`} className="dwItem">
      <div className="dwItem__line dwItem__line--labelled">
        <Field path={`source.scripts.${index}`} label="Field name">
          <EuiFieldText
            compressed
            fullWidth
            value={name}
            onChange={({ target }) => onChange({ definition, name: target.value.trim() })}
          />
        </Field>
        <EuiFormRow fullWidth display="rowCompressed" label="The script">
          <Select
            options={[['', 'returns a value'], ...TYPES.map((each) => [each, `emits ${each}`] as const)]}
            value={type}
            onChange={(next) =>
              onChange({ name, definition: { script: definition.script, type: next || undefined } })
            }
          />
        </EuiFormRow>
        <IconButton icon="trash" label="Remove script field" onClick={onRemove} />
      </div>
      <Field path={shown && trial.value?.error ? '-' : scriptPath(script)} label="Painless script">
        <EuiTextArea
          compressed
          fullWidth
          className="dwCodeInput"
          spellCheck={false}
          rows={4}
          placeholder={type ? "emit(doc['bytes'].value / 1024.0)" : "doc['bytes'].value / 1024.0"}
          value={text}
          onChange={({ target }) => onChange({ name, definition: withText(definition, target.value) })}
        />
      </Field>
      <div>
        <EuiButton
          size="s"
          iconType="play"
          minWidth={0}
          isLoading={trial.pending}
          isDisabled={!definition.script || scope.indices.length === 0}
          onClick={() => setTried(definition)}
        >
          Try it
        </EuiButton>
      </div>
      <div aria-live="polite">
        {shown &&
          (failure ? (
            <ProblemText problem={failure} />
          ) : (
            trial.value && <Outcome trial={trial.value} text={text} />
          ))}
      </div>
    </div>
  );
}

export function ScriptsEditor(): ReactElement {
  const { draft, store } = useForm();
  const { scripts } = draft;
  const change = (next: Script[]): void => store({ ...draft, scripts: next });
  return (
    <Fold
      title="Script fields"
      note={scripts.map(({ name }) => name).join(', ') || 'Compute a field that the documents lack'}
      holds={/^source\.(scripts|script_fields|runtime_fields)/}
      initiallyOpen={scripts.length > 0}
    >
      <div className="dwItems">
        {scripts.map((script, index) => (
          <ScriptRow
            key={index}
            index={index}
            script={script}
            onChange={(next) => change(replacedAt(scripts, index, next))}
            onRemove={() => change(removedAt(scripts, index))}
          />
        ))}
        <AddButton onClick={() => change([...scripts, { name: '', definition: {} }])}>
          Add script field
        </AddButton>
      </div>
    </Fold>
  );
}
