import { extent } from 'd3-array';
import { area, line } from 'd3-shape';
import React, { type ReactElement } from 'react';
import type { SeriesForecast } from '../../common/app/forecasts';
import type { Series } from '../../common/app/series';
import type { Crossing, Limit, Step } from '../../common/projection/projection';
import { formatApart, formatValue } from '../../common/units';
import type { Reading, Scales } from '../charts/chart_props';
import { Linked } from '../charts/linked';
import { runsOf } from '../charts/runs';
import { TimeChart } from '../charts/time_chart';
import { TooltipRow } from '../charts/tooltip';

type Point = SeriesForecast['actuals'][number];

interface Props {
  series: SeriesForecast;
  /** In time order: the one ahead, or those of a backtest. */
  forecasts: Step[][];
  limit?: Limit;
  crossing?: Crossing;
  height: number;
}

/** The past is drawn for twice the horizon before the first forecast, but for at least this many intervals. */
const LEAST_PAST = 48;

/** The lines, with the bounds and the limit as far as they leave the lines a good part of the height. */
function domainOf(actuals: Point[], steps: Step[], limit?: Limit): [number, number] {
  const [low = 0, high = 1] = extent([...actuals, ...steps], ({ value }) => value);
  const spread = high - low || Math.abs(high) / 10 || 1;
  const near = steps.flatMap(({ lower, upper }) => [
    Math.max(lower, low - spread),
    Math.min(upper, high + spread),
  ]);
  if (limit && limit.value > low - 10 * spread && limit.value < high + 10 * spread) near.push(limit.value);
  const [floor = low, ceiling = high] = extent([low, high, ...near]);
  const margin = (ceiling - floor || spread) / 20;
  return [floor >= 0 ? Math.max(0, floor - margin) : floor - margin, ceiling + margin];
}

function readingOf(actual: number | undefined, step: Step | undefined, unit?: string): Reading {
  return {
    value: actual ?? step?.value,
    details: (
      <>
        {actual === undefined && !step && <span className="dwNote">No data</span>}
        {actual !== undefined && <TooltipRow name="Actual">{formatValue(actual, unit)}</TooltipRow>}
        {step && <TooltipRow name="Forecast">{formatValue(step.value, unit)}</TooltipRow>}
        {step && (
          <TooltipRow name="95% range">{formatApart(step.lower, step.upper, unit).join(' to ')}</TooltipRow>
        )}
      </>
    ),
  };
}

function LimitMarks(props: {
  limit: Limit;
  crossing?: Crossing;
  unit?: string;
  scales: Scales;
}): ReactElement | null {
  const { limit, crossing, unit, scales } = props;
  const { x, y, middle } = scales;
  const [[left, right], [bottom, top], at] = [x.range(), y.range(), y(limit.value)];
  if (at < top || at > bottom) return null;
  const { expected, earliest, latest } =
    crossing?.outlook === 'reached' ? ({} as Partial<Crossing>) : (crossing ?? {});
  return (
    <g className="dwLimit">
      <line className="dwLimit__line" x1={left} x2={right} y1={at} y2={at} />
      <text x={left + 6} y={at < top + 14 ? at + 13 : at - 5}>
        Limit {formatValue(limit.value, unit, 6)}
      </text>
      {earliest !== undefined && (
        <line
          className="dwLimit__span"
          x1={middle(earliest)}
          x2={latest === undefined ? right : middle(latest)}
          y1={at}
          y2={at}
        />
      )}
      {expected !== undefined && <circle cx={middle(expected)} cy={at} r={4.5} />}
    </g>
  );
}

function Lines(props: {
  actuals: Point[];
  forecasts: Step[][];
  stepMs: number;
  scales: Scales;
}): ReactElement {
  const { actuals, forecasts, stepMs, scales } = props;
  const y = scales.y.copy().clamp(true);
  const [bottom, top] = y.range();
  const at = ({ time }: Point): number => scales.middle(time);
  const path = line<Point>(at, ({ value }) => y(value));
  const band = area<Step>(
    at,
    ({ lower }) => y(lower),
    ({ upper }) => y(upper),
  );
  const runs = runsOf(actuals, stepMs);
  const origins = forecasts.map(([{ time }]) => `M${Math.round(scales.x(time)) + 0.5},${top}V${bottom}`);
  return (
    <>
      <path className="dwForecast__origin" d={origins.join('')} />
      <path className="dwForecast__band" d={forecasts.map(band).join('')} />
      <path className="dwChart__line" d={runs.map(path).join('')} />
      <path
        className="dwChart__lone"
        d={runs
          .filter(({ length }) => length === 1)
          .map(path)
          .join('')}
      />
      <path className="dwChart__line dwForecast__line" d={forecasts.map(path).join('')} />
    </>
  );
}

/** A series' values, and forecasts of it with their bounds. */
export function ForecastChart({ series, forecasts, limit, crossing, height }: Props): ReactElement {
  const { name, unit, interval_ms: stepMs } = series;
  const [steps, horizon] = [forecasts.flat(), forecasts[0].length];
  const earliest =
    steps[0].time - Math.max(forecasts.length > 1 ? horizon : 2 * horizon, LEAST_PAST) * stepMs;
  const actuals = series.actuals.filter(({ time }) => time >= earliest);
  const frame: Series = {
    from: Math.min(actuals.at(0)?.time ?? Infinity, steps[0].time),
    to: steps[steps.length - 1].time + stepMs,
    ...{ interval_ms: stepMs, step_ms: stepMs, features: [], grades: [], markers: [] },
  };
  const actualAt = new Map(actuals.map(({ time, value }) => [time, value]));
  const stepAt = new Map(steps.map((step) => [step.time, step]));
  return (
    <Linked>
      <TimeChart
        label={`Forecast of ${name}`}
        series={frame}
        domain={domainOf(actuals, steps, limit)}
        unit={unit}
        wideAxis={unit !== undefined}
        height={height}
        read={(time) => readingOf(actualAt.get(time), stepAt.get(time), unit)}
      >
        {(scales) => (
          <>
            <Lines actuals={actuals} forecasts={forecasts} stepMs={stepMs} scales={scales} />
            {limit && <LimitMarks limit={limit} crossing={crossing} unit={unit} scales={scales} />}
          </>
        )}
      </TimeChart>
    </Linked>
  );
}
