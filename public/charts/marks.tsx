import { max } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { Marker, Series } from '../../common/app/series';
import { severityOf } from '../../common/result';
import { severityColour } from '../app/theme';
import { SeverityMark } from '../components/severity';
import { peaksOf, runsOf } from './runs';
import type { Scales } from './time_chart';

/** Tints the anomalous spans on every feature's chart, whichever feature they were put down to. */
export function Episodes({ series, scales: { x, y } }: { series: Series; scales: Scales }): ReactElement {
  const [bottom, top] = y.range();
  return (
    <g className="dwChart__episodes">
      {runsOf(series.markers, series.step_ms).map((run) => {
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

interface Props {
  markers: Marker[];
  stepMs: number;
  /** Joins each mark to its typical value. */
  stems: boolean;
  scales: Scales;
}

export function Marks({ markers, stepMs, stems, scales: { x, y, middle } }: Props): ReactElement {
  const peaks = new Set(peaksOf(markers, stepMs));
  const roomy = stems || x(x.domain()[0] + stepMs) - x.range()[0] >= 4;
  const worstOnTop = [...(roomy ? markers : peaks)].sort((a, b) => a.score - b.score);
  return (
    <>
      {stems && (
        <path
          className="dwChart__stem"
          d={markers
            .map(({ time, typical, actual }) => `M${middle(time) - 3},${y(typical)}h6m-3,0V${y(actual)}`)
            .join('')}
        />
      )}
      {worstOnTop.map((marker) => (
        <SeverityMark
          key={marker.time}
          score={marker.score}
          x={middle(marker.time)}
          y={y(marker.actual)}
          scale={peaks.has(marker) ? 1 : 0.5}
        />
      ))}
    </>
  );
}
