import React, { useState, type ReactElement } from 'react';
import type { FieldKind, IndexChoice } from '../../../common/advice';
import type { SourceOutline } from '../../../common/app/wizard';
import { FormRow, Picker, Select, type Option } from '../../components/controls';
import { useAnswer, type Asked } from '../wizard/answers';
import { MEASURES, type Draft } from './draft';

interface Props {
  draft: Draft;
  outline: Asked<SourceOutline>;
  problems: Partial<Record<keyof Draft, string>>;
  change(part: Partial<Draft>): void;
}

/** What a new forecaster reads. */
export function SourceFields({ draft, outline, problems, change }: Props): ReactElement {
  const [search, setSearch] = useState('');
  const known = useAnswer<IndexChoice[]>('indices', { search: search.slice(0, 255) }, 200);
  const fieldsOf = (...kinds: FieldKind[]): Option[] =>
    (outline.value?.fields ?? [])
      .filter(({ kind, aggregatable }) => aggregatable && kinds.includes(kind))
      .map(({ name }) => ({ value: name }));
  const timeField = draft.timeField ?? outline.value?.time_field;
  return (
    <>
      <div className="dwColumns">
        <FormRow
          label="Index"
          problem={outline.problem?.problem ?? outline.error?.message ?? problems.indices}
        >
          <Picker
            free
            closes
            label="Index"
            placeholder="An index or a pattern"
            isLoading={outline.pending}
            options={(known.value ?? []).map(({ name }) => ({ value: name }))}
            values={draft.indices}
            onSearch={setSearch}
            onChange={(indices) => change({ indices, timeField: undefined })}
          />
        </FormRow>
        <FormRow label="Time field" problem={problems.timeField}>
          <Picker
            single
            isClearable={false}
            label="Time field"
            options={fieldsOf('date')}
            values={timeField ? [timeField] : []}
            onChange={([name]) => change({ timeField: name })}
          />
        </FormRow>
      </div>
      <div className="dwColumns">
        <FormRow label="Function">
          <Select
            options={Object.entries(MEASURES) as Array<[Draft['measure'], string]>}
            value={draft.measure}
            onChange={(measure) => change({ measure })}
          />
        </FormRow>
        {draft.measure !== 'count' && (
          <FormRow label="Field" problem={problems.field}>
            <Picker
              single
              label="Field"
              placeholder="A number"
              options={fieldsOf('number')}
              values={draft.field ? [draft.field] : []}
              onChange={([field]) => change({ field })}
            />
          </FormRow>
        )}
      </div>
      <FormRow label="For each">
        <Picker
          closes
          label="For each"
          placeholder="Optional, such as a host"
          options={fieldsOf('keyword', 'ip')}
          values={draft.partition}
          onChange={(partition) => change({ partition })}
        />
      </FormRow>
    </>
  );
}
