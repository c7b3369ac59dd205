import { bisectRight, least, max } from 'd3-array';
import React, { useState, type CSSProperties, type KeyboardEvent, type ReactElement } from 'react';
import type { Cell, Lane } from '../../common/app/replies';
import { severityOf } from '../../common/result';
import { formatCount } from '../../common/wording';
import { formatSpan } from '../app/format';
import { severityColour, severityInk } from '../app/theme';
import type { Span } from '../app/time_range';
import { Clipped } from '../components/clipped';
import { formatScore, SeverityLabel } from '../components/severity';
import { roundTimes, tickLabel } from './time_steps';
import { Tooltip, TooltipRow } from './tooltip';

export type Measure = 'severity' | 'occurrence';

/** A lane, a span of time, or the cell where they cross. The overall lane has no key. */
export interface Selection {
  key?: string;
  span?: Span;
}

export interface Row extends Omit<Lane, 'key'> {
  key?: string;
  name: string;
}

interface Props {
  label: string;
  edges: number[];
  /** The overall row comes first. */
  rows: Row[];
  measure: Measure;
  width: number;
  /** How much of the width the rows' names take. */
  names: number;
  selection: Selection;
  onSelect(selection: Selection): void;
}

/** A row's name is its column -1. */
type Place = [row: number, column: number];

export const ROW_HEIGHT = 26;

function shade(cell: Cell, measure: Measure, most: number): CSSProperties {
  const severity = severityOf(cell.score);
  if (measure === 'severity') return { background: severityColour(severity), color: severityInk(severity) };
  const level = most > 1 ? Math.min(3, Math.floor((4 * (cell.incidents - 1)) / (most - 1))) : 1;
  return {
    background: ['#cfe2f3', '#96bfe4', '#2f74b5', '#174a7c'][level],
    color: level > 1 ? '#fff' : '#1a1c21',
  };
}

function neighbour(rows: Row[], [row, column]: Place, key: string): Place | undefined {
  const columns = (r: number): number[] => [-1, ...rows[r].cells.map(({ index }) => index)];
  const beside = (found: number | undefined): Place => [row, found ?? column];
  const across = (r: number): Place =>
    rows[r] ? [r, least(columns(r), (c) => Math.abs(c - column)) ?? -1] : [row, column];
  if (key === 'ArrowLeft') return beside(columns(row).findLast((c) => c < column));
  if (key === 'ArrowRight') return beside(columns(row).find((c) => c > column));
  return key === 'ArrowUp' ? across(row - 1) : key === 'ArrowDown' ? across(row + 1) : undefined;
}

function Axis({ edges, width }: { edges: number[]; width: number }): ReactElement {
  const [from, to] = [edges[0], edges[edges.length - 1]];
  const pixel = (time: number): number => {
    const i = bisectRight(edges, time) - 1;
    return (width * (i + (time - edges[i]) / (edges[i + 1] - edges[i]))) / (edges.length - 1);
  };
  const ticks = roundTimes({ from, to }, Math.max(2, width / 90)).filter((time) => time >= from && time < to);
  return (
    <div className="dwHeat__axis" style={{ width }} aria-hidden>
      {ticks
        .filter((time) => pixel(time) < width - 18)
        .map((time) => (
          <span key={time} style={{ left: pixel(time) }}>
            {tickLabel(time)}
          </span>
        ))}
    </div>
  );
}

/** Rows by time. It is one tab stop, and the arrow keys move among the names and the filled cells. */
export function HeatMap({
  label,
  edges,
  rows,
  measure,
  width,
  names,
  selection,
  onSelect,
}: Props): ReactElement {
  const [focused, setFocused] = useState<Place>([0, -1]);
  const [pointed, setPointed] = useState<Place>();
  const column = (width - names) / (edges.length - 1);
  const cellAt = ([r, c]: Place): Cell | undefined => rows[r]?.cells.find(({ index }) => index === c);
  const stop: Place = cellAt(focused) ? focused : [Math.min(focused[0], rows.length - 1), -1];
  // The overall row would wash out the others, so it has a scale of its own.
  const [mostOverall, mostInLane] = [rows.slice(0, 1), rows.slice(1)].map(
    (part) =>
      max(
        part.flatMap(({ cells }) => cells),
        (cell) => cell.incidents,
      ) ?? 1,
  );
  const spanOf = (index: number): Span => ({ from: edges[index], to: edges[index + 1] });
  const shown = pointed && cellAt(pointed);

  const move = (event: KeyboardEvent): void => {
    const next = neighbour(rows, stop, event.key);
    if (!next) return;
    event.preventDefault();
    event.currentTarget.querySelector<HTMLElement>(`[data-place="${next}"]`)?.focus();
  };
  const control = (place: Place, chosen: boolean, choice: Selection): object => ({
    type: 'button',
    'data-place': String(place),
    'aria-pressed': chosen,
    tabIndex: String(place) === String(stop) ? 0 : -1,
    onClick: () => onSelect(chosen ? {} : choice),
    onFocus: () => [setFocused, setPointed].forEach((set) => set(place)),
    onMouseEnter: () => setPointed(place),
    onBlur: () => setPointed(undefined),
    onMouseLeave: () => setPointed(undefined),
  });

  return (
    <div className="dwHeat" role="group" aria-label={label} onKeyDown={move}>
      {rows.map(({ key, name, cells }, r) => (
        <div key={key ?? r} className={`dwHeat__row${key === undefined ? ' dwHeat__row--overall' : ''}`}>
          <button
            className="dwHeat__name"
            style={{ width: names }}
            aria-label={name}
            {...control([r, -1], key !== undefined && key === selection.key, { key })}
          >
            <Clipped text={name} />
          </button>
          <div className="dwHeat__cells" style={{ backgroundSize: `${column}px` }}>
            {cells.map((cell) => {
              const span = spanOf(cell.index);
              const chosen = key === selection.key && selection.span?.to === span.to;
              const count = formatCount(cell.incidents, 'anomaly', 'anomalies');
              return (
                <button
                  key={cell.index}
                  className="dwHeat__cell"
                  style={{
                    left: cell.index * column,
                    width: column - 2,
                    ...shade(cell, measure, r === 0 ? mostOverall : mostInLane),
                  }}
                  aria-label={`${name}, ${formatSpan(span.from, span.to)}: ${count}, highest score ${formatScore(cell.score)}`}
                  {...control([r, cell.index], chosen, { key, span })}
                >
                  {measure === 'severity'
                    ? formatScore(cell.score)
                    : cell.incidents > 999 && column < 32
                      ? '1k+'
                      : cell.incidents}
                </button>
              );
            })}
          </div>
        </div>
      ))}
      <Axis edges={edges} width={width - names} />
      {pointed && shown && (
        <Tooltip
          x={names + (shown.index + 0.5) * column}
          width={width}
          top={(pointed[0] + 1) * ROW_HEIGHT + 8}
          title={rows[pointed[0]].name}
        >
          <div className="dwNote">{formatSpan(edges[shown.index], edges[shown.index + 1])}</div>
          <TooltipRow name="Anomalies">{shown.incidents}</TooltipRow>
          <TooltipRow name="Worst">
            <SeverityLabel score={shown.score} />
          </TooltipRow>
        </Tooltip>
      )}
    </div>
  );
}
