import { scaleLinear } from 'd3-scale';
import React, { type ReactElement } from 'react';
import { axisFor } from '../../common/units';
import type { Scales, TimeChartProps } from './chart_props';
import { Cursor } from './cursor';
import { roundTimes, tickLabel } from './time_steps';
import { useWidth } from './size';

const MARGIN = { top: 10, right: 8, bottom: 22, left: 48, leftOfUnits: 68 };
const TICK_ROOM = 90;

/** Axes, a grid and the cursor, around the marks that `children` draws. */
export function TimeChart(props: TimeChartProps): ReactElement {
  const { series: span, domain, unit, height, highlight, children } = props;
  const [ref, width] = useWidth();
  // The same for all charts of a series, which share a crosshair.
  const left =
    props.wideAxis || span.features.some((feature) => feature.unit) ? MARGIN.leftOfUnits : MARGIN.left;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const rows = Math.max(2, Math.round((bottom - MARGIN.top) / 34));
  const x = scaleLinear([span.from, span.to], [left, right]).clamp(true);
  const { size, label } = axisFor(Math.max(...domain.map(Math.abs)), unit);
  // Ticks are round as they are written: 2 MiB, not 2,000,000 bytes.
  const written = scaleLinear()
    .domain(domain.map((value) => value / size))
    .nice(rows * 2);
  const inUnit = (value: number): number => value * size;
  const y = scaleLinear(written.domain().map(inUnit), [bottom, MARGIN.top]);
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
            {written
              .ticks(rows)
              .map(inUnit)
              .map((value) => (
                <g key={value} transform={`translate(0,${Math.round(y(value)) + 0.5})`}>
                  <line className="dwChart__grid" x1={left} x2={right} />
                  <text x={left - 8} dy="0.32em" textAnchor="end">
                    {label(value)}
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
