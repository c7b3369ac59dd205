import { max } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { Series } from '../../common/app/series';
import { severityOf } from '../../common/result';
import { formatNumber } from '../app/format';
import { severityColour } from '../app/theme';
import { SeverityMark } from '../components/severity';
import { Linked } from './linked';
import { TimeChart, type ChartEvents } from './time_chart';
import { TooltipRow } from './tooltip';

/** A bar for each interval, as high as its documents are many, and coloured where it was anomalous. */
export function LiveChart({ series, ...events }: ChartEvents & { series: Series }): ReactElement {
  const { features, markers, step_ms: stepMs } = series;
  const counts = new Map(features[0].points.map(({ time, value }) => [time, value]));
  const scores = new Map(markers.map(({ time, score }) => [time, score]));
  return (
    <Linked>
      <TimeChart
        {...events}
        label="Documents and anomalies of the latest intervals"
        span={series}
        stepMs={stepMs}
        domain={[0, 1.15 * (max(counts.values()) || 1)]}
        height={104}
        markers={markers}
        read={(time) => {
          const count = counts.get(time);
          const text = count === undefined ? 'Not read' : formatNumber(count);
          return { details: <TooltipRow name="Documents">{text}</TooltipRow> };
        }}
      >
        {({ x, y, middle }) =>
          [...counts].map(([time, count]) => {
            const score = scores.get(time);
            const width = Math.max(1, x(time + stepMs) - x(time) - 3);
            const height = Math.max(2, y(0) - y(count));
            const box = { x: middle(time) - width / 2, y: y(0) - height, width, height };
            const style = score === undefined ? undefined : { fill: severityColour(severityOf(score)) };
            return (
              <g key={time}>
                <rect className="dwChart__bar" {...box} rx={1.5} style={style} />
                {score !== undefined && <SeverityMark score={score} x={middle(time)} y={box.y - 8} />}
              </g>
            );
          })
        }
      </TimeChart>
    </Linked>
  );
}
