import { scaleLinear } from 'd3-scale';
import React, { type ReactElement } from 'react';
import { formatShort } from '../app/format';
import type { Scales, TimeChartProps } from './chart_props';
import { Cursor } from './cursor';
import { roundTimes, tickLabel } from './time_steps';
import { useWidth } from './size';

const MARGIN = { top: 10, right: 8, bottom: 22, left: 48 };
const TICK_ROOM = 90;

/** Axes, a grid and the cursor, around the marks that `children` draws. */
export function TimeChart(props: TimeChartProps): ReactElement {
  const { series: span, domain, height, highlight, children } = props;
  const [ref, width] = useWidth();
  const [left, right, bottom] = [MARGIN.left, width - MARGIN.right, height - MARGIN.bottom];
  const rows = Math.max(2, Math.round((bottom - MARGIN.top) / 34));
  const x = scaleLinear([span.from, span.to], [left, right]).clamp(true);
  const y = scaleLinear(domain, [bottom, MARGIN.top]).nice(rows * 2);
  const scales: Scales = { x, y, middle: (time) => x(time + span.step_ms / 2) };
  const ticks = roundTimes(span, Math.max(2, width / TICK_ROOM)).filter(
    (time) => time >= span.from && x(time) < right - 12,
  );
  return (
    <div ref={ref} className="dwChart" style={{ height }}>
      {right > left && (
        <>
          <svg width={width} height={height} aria-hidden>
            {highlight && highlight.from < span.to && highlight.to > span.from && (
              <rect
                className="dwChart__highlight"
                x={x(highlight.from)}
                width={Math.max(2, x(highlight.to) - x(highlight.from))}
                y={MARGIN.top}
                height={bottom - MARGIN.top}
              />
            )}
            {y.ticks(rows).map((value) => (
              <g key={value} transform={`translate(0,${Math.round(y(value)) + 0.5})`}>
                <line className="dwChart__grid" x1={left} x2={right} />
                <text x={left - 8} dy="0.32em" textAnchor="end">
                  {formatShort(value)}
                </text>
              </g>
            ))}
            <line className="dwChart__axis" x1={left} x2={right} y1={bottom + 0.5} y2={bottom + 0.5} />
            {ticks.map((time) => (
              <g key={time} transform={`translate(${Math.round(x(time)) + 0.5},${bottom})`}>
                <line className="dwChart__axis" y2={4} />
                <text y={17} textAnchor="middle">
                  {tickLabel(time)}
                </text>
              </g>
            ))}
            {children(scales)}
          </svg>
          <Cursor {...props} scales={scales} width={width} />
        </>
      )}
    </div>
  );
}
