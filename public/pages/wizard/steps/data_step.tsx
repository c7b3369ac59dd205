import { EuiIcon } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { IndexChoice } from '../../../../common/advice';
import { intervalStart, MINUTE } from '../../../../common/duration';
import { formatCount } from '../../../../common/wording';
import { formatTime } from '../../../app/format';
import { PATHS } from '../../../app/paths';
import { Picker } from '../../../components/controls';
import { Link } from '../../../components/link';
import { Section } from '../../../components/page';
import { Failure } from '../../../components/states';
import { useAnswer } from '../answers';
import { withKind, withSetting } from '../draft/draft';
import { KINDS, type Kind } from '../draft/kinds';
import { Field, FieldPicker } from '../editors/fields';
import { FilterEditor } from '../editors/filter';
import { PasteEditor } from '../editors/paste';
import { ScriptsEditor } from '../editors/scripts';
import { useForm } from '../form';

const CHOICES = {
  ...KINDS,
  json: { name: 'JSON', icon: 'editorCodeBlock', summary: 'Paste a detector or an Elastic job' },
};

function KindChoice(): ReactElement {
  const { draft, store } = useForm();
  const chosen = draft.pasting ? 'json' : draft.kinds[0];
  return (
    <div role="radiogroup" aria-label="Kind of detector" className="dwKinds">
      {Object.entries(CHOICES).map(([kind, { name, icon, summary }]) => (
        <label key={kind} className={kind === chosen ? 'dwKind dwKind--chosen' : 'dwKind'}>
          <input
            type="radio"
            name="dwKind"
            checked={kind === chosen}
            onChange={() =>
              store(kind === 'json' ? { ...draft, pasting: true } : withKind(draft, kind as Kind))
            }
          />
          <span className="dwRow dwRow--tight dwKind__name">
            <EuiIcon type={icon} color={kind === chosen ? 'primary' : 'subdued'} />
            {name}
          </span>
          <span className="dwNote">{summary}</span>
        </label>
      ))}
    </div>
  );
}

function SourceEditor(): ReactElement {
  const { draft, outline, store, set } = useForm();
  const { indices, time_field } = draft.config.source;
  const [search, setSearch] = useState('');
  const known = useAnswer<IndexChoice[]>('indices', { search: search.slice(0, 255) }, 200);
  const { data } = outline.value ?? {};
  const toMinute = (time: number): string => formatTime(intervalStart(time, MINUTE));
  const found = data
    ? `${formatCount(data.documents, 'document')} from ${toMinute(data.earliest)} to ${toMinute(data.latest)}`
    : outline.value?.time_field && 'No document has this field yet.';
  const help = known.error ? (
    `Type a name or pattern. The indices cannot be listed: ${known.error.message}`
  ) : (
    <>
      Names, aliases or patterns such as logs-*. No data yet? <Link to={PATHS.import}>Import a file</Link>.
    </>
  );
  return (
    <Section title="Source">
      <div className="dwFields">
        <Field path="source.indices" label="Index" help={indices.length === 0 ? help : undefined}>
          <Picker
            free
            closes
            label="Index"
            placeholder="Choose an index or type a pattern"
            isLoading={outline.pending}
            options={(known.value ?? []).map(({ name, kind }) => ({
              value: name,
              note: kind === 'index' ? undefined : kind.replace('_', ' '),
            }))}
            values={indices}
            onSearch={setSearch}
            onChange={(next) => store(withSetting(draft, 'source.indices', next))}
          />
        </Field>
        {outline.error && (
          <Failure title="Could not read the index" error={outline.error} retry={outline.retry} />
        )}
        {(outline.value || time_field !== '') && (
          <Field path="source.time_field" label="Time field" help={found}>
            <FieldPicker
              single
              isClearable={false}
              label="Time field"
              kinds={['date']}
              values={[time_field]}
              onChange={([name = '']) => set('source.time_field', name)}
            />
          </Field>
        )}
      </div>
    </Section>
  );
}

export function DataStep(): ReactElement {
  const { draft, original, outline } = useForm();
  const { pasting } = draft;
  return (
    <>
      {!pasting && <SourceEditor />}
      {!original && (
        <Section title="Kind">
          <KindChoice />
        </Section>
      )}
      {pasting && <PasteEditor />}
      {!pasting && (outline.value || original) && (
        <>
          <FilterEditor />
          <ScriptsEditor />
        </>
      )}
    </>
  );
}
