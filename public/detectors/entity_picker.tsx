import React, { useState, type ReactElement } from 'react';
import type { Subject } from '../../common/app/replies';
import { subjectName } from '../anomalies/wording';
import { useView } from '../app/views';
import { ComboBox } from '../components/combo_box';
import { useDebounced } from '../components/debounced';

interface Props {
  detector: string;
  history?: string;
  chosen?: Subject;
  onChange(subject: Subject | undefined): void;
}

/** Reaches the quiet entities too, which a heat map leaves out. Nothing is asked until it is used. */
export function EntityPicker({ detector, history, chosen, onChange }: Props): ReactElement {
  const [typed, setTyped] = useState<string>();
  const search = useDebounced(typed)?.slice(0, 100);
  const reply = useView('entities', search === undefined ? undefined : { detector, history, search });
  const option = (subject: Subject): { key: string; label: string } => ({
    key: subject.series_id,
    label: subjectName(subject),
  });
  const options = (reply.data?.subjects ?? []).map(option);
  return (
    <div className="dwEntityPicker">
      <ComboBox
        async
        label="Entity"
        placeholder="Choose an entity"
        single
        isLoading={reply.isLoading || (typed !== undefined && search === undefined)}
        options={options.sort((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true }))}
        selectedOptions={chosen ? [option(chosen)] : []}
        onFocus={() => setTyped((text) => text ?? '')}
        onSearchChange={setTyped}
        onChange={(selected) =>
          onChange(reply.data?.subjects.find(({ series_id }) => series_id === selected[0]?.key))
        }
      />
    </div>
  );
}
