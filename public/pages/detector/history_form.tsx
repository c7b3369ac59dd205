import { EuiButton, EuiLink } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { DataRange } from '../../../common/advice';
import type { Detector } from '../../../common/detector';
import { DAY, intervalStart } from '../../../common/duration';
import { useAction, useSend } from '../../app/api';
import { formatSpan } from '../../app/format';
import { rangeText, resolveRange, type RangeText, type Span } from '../../app/time_range';
import { useView } from '../../app/views';
import { RangeInput } from '../../components/time_picker';
import { detectorRoute } from '../../detectors/changes';

const LAST_MONTH = { from: 'now-30d', to: 'now' };

function wholeIntervals({ earliest, latest }: DataRange, intervalMs: number): Span {
  return {
    from: intervalStart(earliest, intervalMs),
    to: intervalStart(Math.min(latest + intervalMs, Date.now()), intervalMs),
  };
}

/** It proposes the last 30 days, or all of the data where that ended earlier, as an imported file's often has. */
export function HistoryForm({
  detector,
  onStarted,
}: {
  detector: Detector;
  onStarted(): void;
}): ReactElement {
  const { id, interval_ms } = detector;
  const extent = useView('extent', { detector: id });
  const data = extent.data?.data && wholeIntervals(extent.data.data, interval_ms);
  const all = data && data.from < data.to ? data : undefined;
  const [chosen, choose] = useState<RangeText>();
  const range = chosen ?? (all && all.to < Date.now() - 15 * DAY ? rangeText(all) : LAST_MONTH);
  const send = useSend();
  const { busy, run } = useAction();
  const start = (): Promise<boolean> =>
    run('Could not start the analysis', async () => {
      const span = resolveRange(range, intervalStart(Date.now(), interval_ms));
      if (!span) throw new Error('The range must end after it starts.');
      await send('POST', `${detectorRoute(id)}/history`, { from: span.from, until: span.to });
      onStarted();
    });
  return (
    <div className="dwHistoryForm">
      <div className="dwRow dwRow--tight">
        <RangeInput value={range} onChange={choose} />
        <EuiButton size="s" fill isLoading={busy} isDisabled={extent.isLoading} onClick={start}>
          Run analysis
        </EuiButton>
      </div>
      <div className="dwNote">
        {all && (
          <>
            There is data for {formatSpan(all.from, all.to)}.{' '}
            <EuiLink onClick={() => choose(rangeText(all))}>Use all of it</EuiLink>
          </>
        )}
        {extent.error?.message}
      </div>
    </div>
  );
}
