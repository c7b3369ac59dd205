import { extent } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { Series } from '../../common/app/series';
import { severityOf } from '../../common/result';
import { formatValue } from '../../common/units';
import { severityColour } from '../app/theme';
import { SeverityMark } from '../components/severity';
import { Linked } from './linked';
import type { ChartEvents } from './chart_props';
import { TimeChart } from './time_chart';
import { TooltipRow } from './tooltip';

/** A bar for each interval, coloured where any series was anomalous. */
export function LiveChart({ series, ...events }: ChartEvents & { series: Series }): ReactElement {
  const { features, markers, step_ms: stepMs } = series;
  const values = new Map(features[0].points.map(({ time, value }) => [time, value]));
  const [low = 0, high = 0] = extent([0, ...values.values()]);
  const scores = new Map(markers.map(({ time, score }) => [time, score]));
  return (
    <Linked>
      <TimeChart
        {...events}
        label="The latest intervals"
        series={series}
        domain={[low, high + 0.2 * (high - low || 1)]}
        unit={features[0].unit}
        height={96}
        read={(time) => {
          const value = values.get(time);
          const text = value === undefined ? 'No result' : formatValue(value, features[0].unit);
          return { details: <TooltipRow name={features[0].name}>{text}</TooltipRow> };
        }}
      >
        {({ x, y, middle }) =>
          [...new Set([...values.keys(), ...scores.keys()])].map((time) => {
            const value = values.get(time) ?? 0;
            const score = scores.get(time);
            const width = Math.max(1, x(time + stepMs) - x(time) - 3);
            const height = Math.max(2, Math.abs(y(0) - y(value)));
            const box = { x: middle(time) - width / 2, y: value < 0 ? y(0) : y(0) - height, width, height };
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
