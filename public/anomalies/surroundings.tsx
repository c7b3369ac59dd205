import React, { type ReactElement } from 'react';
import { HOUR } from '../../common/duration';
import type { Span } from '../app/time_range';
import { useView } from '../app/views';
import type { ChartEvents } from '../charts/chart_props';
import { hasPoints, SeriesCharts } from '../charts/series_charts';
import { Empty, Loaded } from '../components/states';

const CONTEXT_INTERVALS = 72;

/** Enough before a span to show what is normal, and some of what followed. */
export function surroundings({ from, to }: Span, intervalMs: number, lengths: number = 3): Span {
  const reach = Math.max(CONTEXT_INTERVALS * intervalMs, lengths * (to - from));
  const soon = Math.max(to, Math.ceil(Date.now() / HOUR) * HOUR);
  return { from: from - reach, to: Math.min(soon, to + Math.round(reach / 3)) };
}

interface Props extends ChartEvents {
  series: { detector: string; history?: string; series_id: string };
  featureId: string;
  /** Goes in front of the feature's name. */
  entity?: string;
  span: Span;
  height: number;
  refreshMs?: number;
}

/** The one feature of a series that an anomaly tells of. */
export function AnomalyChart({
  series,
  featureId,
  entity,
  span,
  height,
  refreshMs,
  ...events
}: Props): ReactElement {
  const reply = useView('series', { ...series, ...span }, refreshMs);
  return (
    <Loaded reply={reply} what="the chart" height={height + 20}>
      {(found) => {
        if (!hasPoints(found)) return <Empty icon="visLine" title="Its results are gone" />;
        const own = found.features.filter(({ id, sparse }) => id === featureId && !sparse);
        const features = (own.length > 0 ? own : found.features.slice(-1)).map((feature) => ({
          ...feature,
          name: entity ? `${entity} · ${feature.name}` : feature.name,
        }));
        return <SeriesCharts series={{ ...found, features }} height={height} {...events} />;
      }}
    </Loaded>
  );
}
