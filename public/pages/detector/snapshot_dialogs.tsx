import { EuiFieldText, EuiFormRow, EuiRadioGroup, EuiSwitch } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Detector } from '../../../common/detector';
import { LIMITS } from '../../../common/limits';
import type { Snapshot } from '../../../common/snapshot';
import { useSend } from '../../app/api';
import { formatTime } from '../../app/format';
import { ActionDialog } from '../../components/action_dialog';
import { detectorRoute } from '../../detectors/changes';

export const snapshotsRoute = ({ id }: Detector, snapshotId?: string): string =>
  `${detectorRoute(id)}/snapshots${snapshotId ? `/${snapshotId}` : ''}`;

interface Props {
  detector: Detector;
  snapshot: Snapshot;
  onClose(): void;
}

export function TakeDialog({ detector, onClose }: Omit<Props, 'snapshot'>): ReactElement {
  const send = useSend();
  const [description, setDescription] = useState('');
  const [retain, setRetain] = useState(false);
  return (
    <ActionDialog
      title="Take a snapshot"
      action="Take snapshot"
      failure="Could not take a snapshot"
      act={() => send('POST', snapshotsRoute(detector), { description, retain })}
      onClose={onClose}
    >
      <EuiFormRow fullWidth display="rowCompressed" label="Description">
        <EuiFieldText
          compressed
          fullWidth
          maxLength={LIMITS.descriptionLength}
          placeholder="Such as Before the load test"
          value={description}
          onChange={({ target }) => setDescription(target.value)}
        />
      </EuiFormRow>
      <EuiSwitch
        compressed
        label="Retain it until it is deleted"
        checked={retain}
        onChange={() => setRetain(!retain)}
      />
    </ActionDialog>
  );
}

export function RevertDialog({ detector, snapshot, onClose }: Props): ReactElement {
  const send = useSend();
  const [deletes, setDeletes] = useState(false);
  const again =
    detector.source.indices.length > 0
      ? 'The period is read and learned again when the detector runs.'
      : 'The documents of that period can then be posted again.';
  return (
    <ActionDialog
      title={`Revert to snapshot ${snapshot.id}`}
      action={deletes ? 'Revert and delete' : 'Revert'}
      destroys={deletes}
      failure="Could not revert"
      act={() =>
        send('POST', `${snapshotsRoute(detector, snapshot.id)}/revert`, {
          delete_intervening_results: deletes,
        })
      }
      onClose={onClose}
    >
      <p>
        The model goes back to what it knew at {formatTime(snapshot.learned_until ?? snapshot.time)}. What it
        knows now is kept as a snapshot.
      </p>
      <EuiRadioGroup
        compressed
        name="results"
        legend={{ children: 'Results and incidents since then' }}
        options={[
          { id: 'dwKeepResults', label: 'Keep them. The model leaves that period out.' },
          { id: 'dwDeleteResults', label: `Delete them. ${again}` },
        ]}
        idSelected={deletes ? 'dwDeleteResults' : 'dwKeepResults'}
        onChange={(id) => setDeletes(id === 'dwDeleteResults')}
      />
    </ActionDialog>
  );
}

export function DeleteDialog({ detector, snapshot, onClose }: Props): ReactElement {
  const send = useSend();
  return (
    <ActionDialog
      title={`Delete snapshot ${snapshot.id}`}
      action="Delete"
      destroys
      failure="Could not delete the snapshot"
      act={() => send('DELETE', snapshotsRoute(detector, snapshot.id))}
      onClose={onClose}
    >
      <p>The model can then no longer go back to it. Results and incidents stay.</p>
    </ActionDialog>
  );
}
