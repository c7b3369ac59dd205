import { greatest, max } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { FeatureSeries, Marker, Series } from '../../common/app/series';
import { severityOf } from '../../common/result';
import { severityColour } from '../app/theme';
import { SeverityMark } from '../components/severity';
import { runsOf } from './runs';
import type { Scales } from './chart_props';

/** With more episodes than this, tints and full-size marks would bury the data. */
const CROWD = 40;

/** Tints the anomalous spans on every feature's chart, whichever feature they were put down to. */
export function Episodes({ series, scales: { x, y } }: { series: Series; scales: Scales }): ReactElement {
  const [bottom, top] = y.range();
  const runs = runsOf(series.markers, series.step_ms);
  return (
    <g className="dwChart__episodes">
      {runs.length <= CROWD &&
        runs.map((run) => {
          const [from, to] = [x(run[0].time), x(run[run.length - 1].time + series.step_ms)];
          const width = Math.max(3, to - from);
          const fill = severityColour(severityOf(max(run, ({ score }) => score) ?? 0));
          return (
            <rect
              key={run[0].time}
              x={(from + to - width) / 2}
              y={top}
              width={width}
              height={bottom - top}
              style={{ fill }}
            />
          );
        })}
    </g>
  );
}

/** Pixels that a step needs for each anomalous one to have a mark. */
const ROOMY = 4;

interface Props {
  series: Series;
  feature: FeatureSeries;
  scales: Scales;
}

const sizeOf = ({ actual, typical }: Marker): number => Math.abs(actual - typical);

/** A full mark of each episode's severity at the feature's largest departure, and small ones on its other anomalous steps. */
export function Marks({ series, feature, scales: { x, y, middle } }: Props): ReactElement {
  const own = (markers: Marker[]): Marker[] => markers.filter(({ feature_id }) => feature_id === feature.id);
  const markers = own(series.markers);
  const peaks = new Map(
    runsOf(series.markers, series.step_ms).flatMap((run) => {
      const largest = greatest(own(run), (a, b) => sizeOf(a) - sizeOf(b) || a.score - b.score);
      return largest ? [[largest, max(own(run), ({ score }) => score) ?? 0] as const] : [];
    }),
  );
  const scoreOf = (marker: Marker): number => peaks.get(marker) ?? marker.score;
  const roomy = feature.sparse || x(series.from + series.step_ms) - x(series.from) >= ROOMY;
  const stem = ({ time, typical, actual }: Marker): string =>
    `M${middle(time) - 3},${y(typical)}h6m-3,0V${y(actual)}`;
  return (
    <>
      {feature.sparse && <path className="dwChart__stem" d={markers.map(stem).join('')} />}
      {[...(roomy ? markers : peaks.keys())]
        .sort((a, b) => scoreOf(a) - scoreOf(b))
        .map((marker) => (
          <SeverityMark
            key={marker.time}
            score={scoreOf(marker)}
            x={middle(marker.time)}
            y={y(marker.actual)}
            scale={peaks.has(marker) ? (peaks.size > CROWD ? 0.7 : 1) : 0.5}
          />
        ))}
    </>
  );
}
