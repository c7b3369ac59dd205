import { EuiSuperDatePicker } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { useReload } from '../app/api';
import type { RangeText, Span, TimeRange } from '../app/time_range';
import { IconButton } from './icon_button';

const COMMON_RANGES = [
  ['now-1h', 'Last hour'],
  ['now-6h', 'Last 6 hours'],
  ['now-24h', 'Last 24 hours'],
  ['now-3d', 'Last 3 days'],
  ['now-7d', 'Last 7 days'],
  ['now-30d', 'Last 30 days'],
  ['now-90d', 'Last 90 days'],
  ['now-1y', 'Last year'],
].map(([start, label]) => ({ start, end: 'now', label }));

export function RangeInput({
  value,
  onChange,
}: {
  value: RangeText;
  onChange(value: RangeText): void;
}): ReactElement {
  return (
    <div className="dwRangeInput">
      <EuiSuperDatePicker
        compressed
        start={value.from}
        end={value.to}
        dateFormat="MMM D, YYYY, HH:mm"
        commonlyUsedRanges={COMMON_RANGES}
        showUpdateButton={false}
        onTimeChange={({ start, end, isInvalid }) => isInvalid || onChange({ from: start, to: end })}
      />
    </div>
  );
}

/** Twice as long about the same middle, but no further into the future than it already is. */
function widened({ from, to }: Span): Span {
  const end = Math.min(to + (to - from) / 2, Math.max(to, Date.now()));
  return { from: end - 2 * (to - from), to: end };
}

export function TimePicker({ range }: { range: TimeRange }): ReactElement {
  const reload = useReload();
  const refresh = (): void => {
    range.advance();
    void reload();
  };
  return (
    <div className="dwRow dwRow--tight dwTimePicker">
      <RangeInput value={range.text} onChange={range.set} />
      <IconButton icon="magnifyWithMinus" label="Zoom out" onClick={() => range.zoom(widened(range.span))} />
      <IconButton icon="refresh" label="Refresh" onClick={refresh} />
    </div>
  );
}
