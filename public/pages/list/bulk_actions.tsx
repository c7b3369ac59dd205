import { EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { useChanges } from '../../detectors/changes';
import { DeleteDialog } from '../../detectors/delete_dialog';

/** Start and stop apply to those of the selected that they would change. */
export function BulkActions({ selected }: { selected: ListedDetector[] }): ReactElement {
  const { busy, apply } = useChanges();
  const [doomed, setDoomed] = useState<ListedDetector[]>();
  const started = selected.filter(({ status }) => status.started);
  const stopped = selected.filter(({ status }) => !status.started || status.state === 'waiting');
  return (
    <div className="dwRow dwRow--tight">
      {selected.length > 0 && <span className="dwNote">{selected.length} selected</span>}
      <EuiButtonEmpty
        size="s"
        iconType="play"
        isDisabled={busy || stopped.length === 0}
        onClick={() => apply('start', stopped)}
      >
        Start
      </EuiButtonEmpty>
      <EuiButtonEmpty
        size="s"
        iconType="stop"
        isDisabled={busy || started.length === 0}
        onClick={() => apply('stop', started)}
      >
        Stop
      </EuiButtonEmpty>
      <EuiButtonEmpty
        size="s"
        iconType="trash"
        color="danger"
        isDisabled={busy || selected.length === 0}
        onClick={() => setDoomed(selected)}
      >
        Delete
      </EuiButtonEmpty>
      {doomed && <DeleteDialog detectors={doomed} onClose={() => setDoomed(undefined)} />}
    </div>
  );
}
