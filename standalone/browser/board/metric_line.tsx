import { EuiEmptyPrompt, useResizeObserver } from '@elastic/eui';
import { euiThemeVars } from '@osd/ui-shared-deps/theme';
import { extent } from 'd3-array';
import { scaleLinear, scaleUtc } from 'd3-scale';
import { area, line, symbol, symbolTriangle } from 'd3-shape';
import moment from 'moment-timezone';
import React, { type ReactElement, useState } from 'react';
import type { BehaviorSubject } from 'rxjs';
import { DAY, MINUTE } from '../../../common/duration';
import type { Layer } from '../../../public/host_layers';
import type { MetricPoint } from '../../metric';
import { Failure, useCurrent } from '../mounting';

interface Series {
  start: number;
  end: number;
  points: MetricPoint[];
  filled?: boolean;
  layers?: Layer[];
}

export type MetricSeries = Series | { problem: string };

const MARGIN = { top: 10, right: 40, bottom: 28, left: 52 };
const TICK_WIDTH = 130;
const EVENT_MARK = symbol(symbolTriangle, 56)() ?? '';

interface MetricLineProps {
  title: string;
  series$: BehaviorSubject<MetricSeries | undefined>;
}

export function MetricLine({ title, series$ }: MetricLineProps): ReactElement {
  const series = useCurrent(series$);
  const [element, setElement] = useState<HTMLDivElement | null>(null);
  const size = useResizeObserver(element);
  return (
    <div ref={setElement} className="hostMetricChart">
      {series && 'problem' in series && (
        <Failure title="This chart could not be drawn" error={series.problem} />
      )}
      {series && 'points' in series && <Plot title={title} {...series} {...size} />}
    </div>
  );
}

function Plot({
  title,
  start,
  end,
  points,
  filled,
  layers = [],
  width,
  height,
}: Series & { title: string; width: number; height: number }): ReactElement {
  const known = points.filter(({ value }) => value !== null);
  if (known.length === 0)
    return <EuiEmptyPrompt iconType="visLine" body="No documents in this time range." />;
  const [low = 0, high = 0] = extent(known, ({ value }) => value);
  // Ticks fall on round times of the displayed zone.
  const offset = moment(end).utcOffset() * MINUTE;
  const x = scaleUtc([start + offset, end + offset], [MARGIN.left, width - MARGIN.right]).clamp(true);
  const y = scaleLinear([Math.min(low, 0), Math.max(high, 0)], [height - MARGIN.bottom, MARGIN.top]).nice();
  const path = line<MetricPoint>(
    ({ time }) => x(time + offset),
    ({ value }) => y(value ?? 0),
  );
  const fill = area<MetricPoint>(path.x(), y(0), path.y());
  return (
    <svg width={width} height={height} role="img" aria-label={title} fill={euiThemeVars.euiTextSubduedColor}>
      {y.ticks(5).map((tick) => (
        <g key={tick} transform={`translate(0 ${y(tick)})`}>
          <line x1={MARGIN.left} x2={width - MARGIN.right} stroke={euiThemeVars.euiColorLightShade} />
          <text x={MARGIN.left - 8} dy="0.32em" textAnchor="end">
            {y.tickFormat(5, high >= 10_000 ? '~s' : undefined)(tick)}
          </text>
        </g>
      ))}
      {x.ticks(width / TICK_WIDTH).map((tick) => (
        <text key={Number(tick)} x={x(tick)} y={height - 10} textAnchor="middle">
          {moment.utc(tick).format(Number(tick) % DAY === 0 ? 'MMM D' : 'HH:mm')}
        </text>
      ))}
      {filled && <path d={fill(known) ?? ''} fill={euiThemeVars.euiColorPrimary} opacity={0.2} />}
      <path
        d={path(known) ?? ''}
        fill="none"
        stroke={euiThemeVars.euiColorPrimary}
        strokeWidth={1.5}
        strokeLinecap="round"
      />
      {layers.flatMap(({ events, pluginResource: { id, name } }) =>
        events.map(({ timestamp }, i) => (
          <path
            key={`${id} ${i}`}
            className="hostMetricChart__event"
            d={EVENT_MARK}
            transform={`translate(${x(timestamp + offset)} ${height - MARGIN.bottom})`}
            fill={euiThemeVars.euiColorDanger}
          >
            <title>{`${name}, ${moment(timestamp).format('MMM D HH:mm')}`}</title>
          </path>
        )),
      )}
    </svg>
  );
}
