import { EuiFormRow, EuiSelect, EuiSwitch } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { ListedDetector, Subject } from '../../common/app/replies';
import type { Severity } from '../../common/result';
import { ComboBox } from '../components/combo_box';
import { SEVERITY_FLOORS } from '../components/severity_filter';
import { Loaded } from '../components/states';
import { EntityPicker } from '../detectors/entity_picker';
import { useListing } from '../detectors/listing';
import { FormFrame, type FormProps } from './form_frame';
import { PANEL_NAMES, type PanelInput, type PanelType } from './kinds';

interface Draft {
  chosen: ListedDetector[];
  historical?: boolean;
  severity?: Severity;
  subject?: Subject;
  field?: string;
}

interface FieldsProps {
  type: PanelType;
  all: ListedDetector[];
  draft: Draft;
  change(part: Partial<Draft>): void;
}

function Fields({ type, all, draft, change }: FieldsProps): ReactElement {
  const { chosen, historical = false, severity, subject, field = '' } = draft;
  const single = type === 'driftwood_chart';
  const fields = [
    ...new Set((chosen.length > 0 ? chosen : all).flatMap((detector) => detector.fields)),
  ].sort();
  const split = chosen.length === 1 && chosen[0].split;
  const choose = (names: Array<{ label: string }>): void =>
    change({
      chosen: all.filter(({ name }) => names.some(({ label }) => label === name)),
      subject: undefined,
      field: undefined,
    });
  return (
    <>
      <EuiFormRow label={single ? 'Detector' : 'Detectors'}>
        <ComboBox
          label={single ? 'Detector' : 'Detectors'}
          placeholder={single ? 'Choose a detector' : 'All detectors'}
          single={single}
          options={all.map(({ name }) => ({ label: name }))}
          selectedOptions={chosen.map(({ name }) => ({ label: name }))}
          onChange={choose}
        />
      </EuiFormRow>
      {single && split && (
        <EuiFormRow
          label="Entity"
          helpText="Leave it empty to follow the filters, or else the worst anomaly."
        >
          <EntityPicker
            detector={chosen[0].id}
            history={historical ? 'latest' : undefined}
            chosen={subject}
            onChange={(next) => change({ subject: next })}
          />
        </EuiFormRow>
      )}
      {type === 'driftwood_heat_map' && (
        <EuiFormRow label="Rows">
          <EuiSelect
            compressed
            options={[
              { value: '', text: split ? 'Entities' : 'Detectors' },
              ...fields.map((name) => ({ value: name, text: name })),
            ]}
            value={field}
            onChange={({ target }) => change({ field: target.value || undefined })}
          />
        </EuiFormRow>
      )}
      <EuiFormRow label="Severity">
        <EuiSelect
          compressed
          options={SEVERITY_FLOORS.map(([value, text]) => ({ value, text }))}
          value={severity ?? 'low'}
          onChange={({ target }) => change({ severity: target.value as Severity })}
        />
      </EuiFormRow>
      {type !== 'driftwood_incidents' && (
        <EuiFormRow hasChildLabel={false}>
          <EuiSwitch
            compressed
            label="Show the newest historical analysis, not real time"
            checked={historical}
            onChange={() => change({ historical: !historical })}
          />
        </EuiFormRow>
      )}
    </>
  );
}

export function SettingsForm({ type, onAdd, onCancel }: FormProps): ReactElement {
  const [draft, setDraft] = useState<Draft>({ chosen: [] });
  const { chosen, subject, ...rest } = draft;
  const settings: Partial<PanelInput> = {
    version: 1,
    title: chosen.length === 1 ? `${PANEL_NAMES[type]}: ${chosen[0].name}` : PANEL_NAMES[type],
    detectors: chosen.map(({ id }) => id),
    series_id: subject?.series_id,
    ...rest,
  };
  const isComplete = type !== 'driftwood_chart' || chosen.length > 0;
  return (
    <FormFrame type={type} settings={isComplete ? settings : undefined} onAdd={onAdd} onCancel={onCancel}>
      <Loaded reply={useListing()} what="the detectors">
        {({ detectors }) => (
          <Fields
            type={type}
            all={detectors}
            draft={draft}
            change={(part) => setDraft({ ...draft, ...part })}
          />
        )}
      </Loaded>
    </FormFrame>
  );
}
