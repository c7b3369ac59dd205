import { EuiButton, EuiFormRow } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { ListedDetector, Subject } from '../../../common/app/replies';
import { coversIndices } from '../../app/index_patterns';
import { ComboBox } from '../../components/combo_box';
import { EntityPicker } from '../../detectors/entity_picker';
import type { LayerArguments } from './identity';

interface Props {
  /** Those that are not linked yet. */
  detectors: ListedDetector[];
  /** The title of the chart's index pattern. */
  pattern: string;
  busy: boolean;
  onLink(args: LayerArguments): void;
}

export function LinkForm({ detectors, pattern, busy, onLink }: Props): ReactElement {
  const [{ id, subject }, choose] = useState<{ id?: string; subject?: Subject }>({});
  const chosen = detectors.find((detector) => detector.id === id);
  const sameData = ({ indices }: ListedDetector): boolean =>
    indices.length > 0 &&
    (coversIndices(pattern, indices) || coversIndices(indices.join(), pattern.split(',')));
  const ordered = [...detectors.filter(sameData), ...detectors.filter((detector) => !sameData(detector))];
  const link = (): void => {
    if (chosen) onLink({ detectorId: chosen.id, seriesId: subject?.series_id });
  };
  return (
    <div className="dwLinks__form">
      <div className="dwFields">
        <EuiFormRow
          fullWidth
          display="rowCompressed"
          label="Detector"
          helpText={
            chosen &&
            !sameData(chosen) &&
            `It reads ${chosen.indices.join(', ') || 'posted documents'}, and the chart ${pattern}.`
          }
        >
          <ComboBox
            single
            label="Detector"
            placeholder={detectors.length > 0 ? 'Choose a detector' : 'No detector to link'}
            isDisabled={detectors.length === 0}
            options={ordered.map(({ id: key, name }) => ({ key, label: name }))}
            selectedOptions={chosen ? [{ key: chosen.id, label: chosen.name }] : []}
            onChange={([option]) => choose({ id: option?.key })}
          />
        </EuiFormRow>
        {chosen?.split && (
          <EuiFormRow
            fullWidth
            display="rowCompressed"
            label="Entity"
            helpText="Leave it empty to follow the dashboard's filters."
          >
            <EntityPicker
              key={chosen.id}
              detector={chosen.id}
              history={chosen.status.state === 'stopped' && !chosen.last_anomaly ? 'latest' : undefined}
              chosen={subject}
              onChange={(next) => choose({ id, subject: next })}
            />
          </EuiFormRow>
        )}
      </div>
      <EuiButton size="s" fill isLoading={busy} isDisabled={!chosen} onClick={link}>
        Link
      </EuiButton>
    </div>
  );
}
