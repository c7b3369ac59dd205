/** A curve as SVG: its values, the range that was expected, and what was unusual. */
import { extent, median, pairs } from 'd3-array';
import { scaleLinear, scaleUtc } from 'd3-scale';
import type { TimeRange } from '../../common/advice';
import { DAY } from '../../common/duration';
import { severityOf } from '../../common/result';
import { localTime } from '../../common/time/local_time';
import { axisFor } from '../../common/units';
import type { Column, Curve } from './curves';
import { markup, type Markup } from './html';

const [WIDTH, HEIGHT] = [920, 160];
const MARGIN = { left: 64, right: 20, top: 18, bottom: 22 };
/** A line is broken at a gap of this many usual steps. */
const GAP = 4;
const DAY_TEXT = new Intl.DateTimeFormat('en', { timeZone: 'UTC', month: 'short', day: 'numeric' });
const MONTH_TEXT = new Intl.DateTimeFormat('en', { timeZone: 'UTC', month: 'short', year: 'numeric' });

export interface ChartOptions {
  title: string;
  unit?: string;
  zone: string;
  /** The span to shade. */
  marked?: TimeRange;
}

function tickText(tick: Date, span: number): string {
  if (Number(tick) % DAY !== 0) return tick.toISOString().slice(11, Number(tick) % 60_000 === 0 ? 16 : 19);
  return (span > 300 * DAY ? MONTH_TEXT : DAY_TEXT).format(tick);
}

function runsOf(columns: Column[]): Column[][] {
  const step = median(pairs(columns, (a, b) => b.time - a.time)) ?? 0;
  const runs: Column[][] = [];
  columns.forEach((column, c) => {
    if (c === 0 || column.time - columns[c - 1].time > GAP * step) runs.push([]);
    runs[runs.length - 1].push(column);
  });
  return runs;
}

export function chartOf(curve: Curve, { title, unit, zone, marked }: ChartOptions): Markup {
  const columns = curve.columns.filter((column) => column !== undefined);
  const [floor, right] = [HEIGHT - MARGIN.bottom, WIDTH - MARGIN.right];
  const clock = scaleUtc([localTime(curve.start, zone), localTime(curve.end, zone)], [MARGIN.left, right]);
  const x = (time: number): number => Math.round(10 * clock(localTime(time, zone))) / 10;
  // A bound that is far out for a moment is cut off.
  const usualBounds = [median(columns, ({ lower }) => lower), median(columns, ({ upper }) => upper)].filter(
    (bound) => bound !== undefined,
  );
  const [low = 0, high = 1] = extent([
    ...columns.flatMap((column) => [column.low, column.high]),
    ...usualBounds,
  ]);
  const padding = (high - low) / 10 || Math.abs(high) / 10 || 1;
  const [bottom, top] = [low >= 0 ? Math.max(0, low - padding) : low - padding, high + padding];
  const axis = axisFor(Math.max(-low, high), unit);
  const scale = scaleLinear([bottom / axis.size, top / axis.size], [floor, MARGIN.top]).clamp(true);
  const y = (value: number): number => Math.round(10 * scale(value / axis.size)) / 10;
  const point = (time: number, value: number = 0): string => `${x(time)},${y(value)}`;

  const runs = runsOf(columns);
  const line = runs.map(
    (run) =>
      `M${run.flatMap((c) => [...new Set([point(c.time, c.low), point(c.time, c.high)])]).join('L')}h0`,
  );
  const band = runs
    .map((run) => run.filter(({ lower }) => lower !== undefined))
    .filter((run) => run.length > 0)
    .map(
      (run) =>
        `M${[...run.map((c) => point(c.time, c.upper)), ...run.reverse().map((c) => point(c.time, c.lower))].join('L')}Z`,
    );
  const scoredFrom = columns.find(({ lower, unusual }) => lower !== undefined || unusual)?.time ?? curve.end;
  const learning = columns.length > 0 && scoredFrom > columns[0].time ? x(scoredFrom) - MARGIN.left : 0;
  const shade = (name: string, from: number, width: number): Markup =>
    markup`<rect class="${name}" x="${from}" y="${MARGIN.top}" width="${width.toFixed(1)}" height="${floor - MARGIN.top}"/>`;

  return markup`<figure><figcaption>${title}</figcaption><div class="plot" tabindex="0"><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}, over time">${[
    learning > 0 && shade('learning', MARGIN.left, learning),
    marked && shade('marked', x(marked.start) - 3, x(marked.end) - x(marked.start) + 3),
    scale
      .ticks(3)
      .map(
        (tick) =>
          markup`<path class="grid" d="M${MARGIN.left},${y(tick * axis.size)}H${right}"/><text x="${MARGIN.left - 8}" y="${y(tick * axis.size) + 4}" text-anchor="end">${axis.label(tick * axis.size)}</text>`,
      ),
    clock
      .ticks(7)
      .map(
        (tick) =>
          markup`<text x="${clock(tick).toFixed(1)}" y="${HEIGHT - 5}" text-anchor="middle">${tickText(tick, curve.end - curve.start)}</text>`,
      ),
    markup`<path class="band" d="${band}"/><path class="line" d="${line}"/>`,
    learning > 0 && markup`<text x="${MARGIN.left}" y="${MARGIN.top - 5}">Not scored</text>`,
    columns.map(
      ({ time, unusual }) =>
        unusual &&
        markup`<circle class="${severityOf(unusual.score)}" cx="${x(time)}" cy="${y(unusual.value)}" r="3.5"/>`,
    ),
  ]}</svg></div></figure>`;
}
