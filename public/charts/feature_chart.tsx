import { extent, pairs } from 'd3-array';
import { area, line } from 'd3-shape';
import React, { type ReactElement } from 'react';
import {
  DOCUMENTS,
  type FeaturePoint,
  type FeatureSeries,
  type Marker,
  type Series,
} from '../../common/app/series';
import { formatApart, formatValue } from '../../common/units';
import { Episodes, Marks } from './marks';
import { runsOf } from './runs';
import type { ChartEvents, Reading, Scales } from './chart_props';
import { TimeChart } from './time_chart';
import { TooltipRow } from './tooltip';

interface Props extends ChartEvents {
  series: Series;
  feature: FeatureSeries;
  height: number;
}

/** Every value, and the band as far as it stays within their own spread, so that a wide band flattens nothing. */
function domainOf(points: FeaturePoint[], markers: Marker[], sparse: boolean): [number, number] {
  const values = [
    ...points.flatMap(({ min, max }) => [min, max]),
    ...markers.flatMap(({ actual, typical }) => [actual, typical]),
    ...(sparse ? [0] : []),
  ];
  const [low = 0, high = 1] = extent(values);
  const spread = high - low || Math.abs(high) / 10 || 1;
  const [lower = low, upper = high] = extent(points.flatMap((p) => [p.lower ?? p.min, p.upper ?? p.max]));
  const floor = Math.max(Math.min(low - spread / 20, lower), low - spread / 2, low >= 0 ? 0 : -Infinity);
  const ceiling = Math.min(Math.max(high, upper), high + spread / 2);
  return ceiling > floor ? [floor, ceiling] : [low === 0 ? 0 : low - spread, high + spread];
}

/** How many points came before the model gave its first expectation. A count of documents has no model. */
export function learningPoints({ id, points }: FeatureSeries): number {
  const first = points.findIndex(({ expected }) => expected !== undefined);
  if (first >= 0) return first;
  return id === DOCUMENTS || id === 'documents' ? 0 : points.length;
}

function readingOf(point: FeaturePoint | undefined, { sparse, unit }: FeatureSeries): Reading {
  if (!point) return { details: <span className="dwNote">{sparse ? 'No anomaly' : 'No data'}</span> };
  const { value, min, max, expected, lower, upper, imputed } = point;
  const between = (a: number, b: number): string => formatApart(a, b, unit).join(' to ');
  return {
    value,
    details: (
      <>
        <TooltipRow name={imputed ? 'Imputed' : min < max ? 'Average' : 'Actual'}>
          {formatValue(value, unit)}
        </TooltipRow>
        {min < max && <TooltipRow name="Range">{between(min, max)}</TooltipRow>}
        {expected !== undefined && <TooltipRow name="Expected">{formatValue(expected, unit)}</TooltipRow>}
        {lower !== undefined && upper !== undefined && (
          <TooltipRow name="Expected range">{between(lower, upper)}</TooltipRow>
        )}
      </>
    ),
  };
}

function Lines({
  feature,
  stepMs,
  scales,
}: {
  feature: FeatureSeries;
  stepMs: number;
  scales: Scales;
}): ReactElement {
  const { points } = feature;
  const { x, middle } = scales;
  const y = scales.y.copy().clamp(true);
  const [bottom, top] = y.range();
  const runs = runsOf(points, stepMs);
  const at = ({ time }: FeaturePoint): number => middle(time);
  const band = area<FeaturePoint>(
    at,
    (p) => y(p.lower ?? 0),
    (p) => y(p.upper ?? 0),
  ).defined(({ lower, upper }) => lower !== undefined && upper !== undefined);
  const spread = area<FeaturePoint>(
    at,
    (p) => y(p.min),
    (p) => y(p.max),
  );
  const actual = line<FeaturePoint>(at, (p) => y(p.value));
  const learning = learningPoints(feature);
  const pathOf = (part: FeaturePoint[]): string => runsOf(part, stepMs).map(actual).join('');
  const gaps = pairs(runs, (before, after) => {
    const [from, to] = [x(before[before.length - 1].time + stepMs), x(after[0].time)];
    return `M${from},${top}H${to}V${bottom}H${from}Z`;
  });
  return (
    <>
      <path className="dwChart__gap" d={gaps.join('')} />
      <path className="dwChart__band" d={runs.map(band).join('')} />
      {points.some(({ min, max }) => min < max) && (
        <path className="dwChart__spread" d={runs.map(spread).join('')} />
      )}
      <path
        className="dwChart__line dwChart__line--learning"
        d={pathOf(points.slice(0, learning && learning + 1))}
      />
      <path className="dwChart__line" d={pathOf(points.slice(learning))} />
      <path
        className="dwChart__lone"
        d={runs
          .filter((run) => run.length === 1)
          .map(actual)
          .join('')}
      />
      {points
        .filter(({ imputed }) => imputed)
        .map((point) => (
          <circle key={point.time} className="dwChart__imputed" cx={at(point)} cy={y(point.value)} r={2.5} />
        ))}
    </>
  );
}

/** One feature: its values over the expected band, with gaps, imputed points and anomalies. */
export function FeatureChart({ series, feature, ...rest }: Props): ReactElement {
  const { sparse = false } = feature;
  const markers = series.markers.filter(({ feature_id }) => feature_id === feature.id);
  const points = new Map(feature.points.map((point) => [point.time, point]));
  return (
    <TimeChart
      {...rest}
      label={feature.name}
      series={series}
      domain={domainOf(feature.points, markers, sparse)}
      read={(time) => readingOf(points.get(time), feature)}
      unit={feature.unit}
    >
      {(scales) => (
        <>
          <Episodes series={series} scales={scales} />
          {!sparse && <Lines feature={feature} stepMs={series.step_ms} scales={scales} />}
          <Marks series={series} feature={feature} scales={scales} />
        </>
      )}
    </TimeChart>
  );
}
