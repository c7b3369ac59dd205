import { EuiButton } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Detector } from '../../../common/detector';
import { intervalStart, MINUTE } from '../../../common/duration';
import { useAction, useSend } from '../../app/api';
import { resolveRange, type RangeText } from '../../app/time_range';
import { RangeInput } from '../../components/time_picker';
import { detectorRoute } from '../../detectors/changes';

export function HistoryForm({
  detector,
  onStarted,
}: {
  detector: Detector;
  onStarted(): void;
}): ReactElement {
  const [range, setRange] = useState<RangeText>({ from: 'now-30d', to: 'now' });
  const send = useSend();
  const { busy, run } = useAction();
  const start = (): Promise<boolean> =>
    run('Could not start the analysis', async () => {
      const span = resolveRange(range, intervalStart(Date.now(), MINUTE));
      if (!span) throw new Error('The range must end after it starts.');
      await send('POST', `${detectorRoute(detector.id)}/history`, { from: span.from, until: span.to });
      onStarted();
    });
  return (
    <div className="dwRow dwRow--tight">
      <RangeInput value={range} onChange={setRange} />
      <EuiButton size="s" fill isLoading={busy} onClick={start}>
        Run analysis
      </EuiButton>
    </div>
  );
}
