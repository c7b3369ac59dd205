import { least } from 'd3-array';
import React, { type KeyboardEvent, type PointerEvent, type ReactElement } from 'react';
import type { Marker } from '../../common/app/series';
import { intervalStart } from '../../common/duration';
import { formatValue } from '../../common/units';
import { formatSentence, formatSpan } from '../app/format';
import { SeverityLabel } from '../components/severity';
import { usePointing } from './linked';
import type { Scales, TimeChartProps } from './chart_props';
import { Tooltip } from './tooltip';

/** Pixels within which the crosshair jumps to an anomaly, and beyond which a press is a drag. */
const REACH = 6;
const KEYS_HELP =
  'Arrow keys move along the chart, Page Up and Page Down jump between anomalies, Enter opens one, plus zooms in.';

/** The crosshair, brush and tooltip of a chart, by pointer and by keyboard. */
export function Cursor(props: TimeChartProps & { scales: Scales; width: number }): ReactElement {
  const { label, series: span, height, read, onZoom, onOpen, scales, width } = props;
  const { step_ms: stepMs, markers, time_zone: zone } = span;
  const { x, y, middle } = scales;
  const [pointing, point] = usePointing();
  const stepAt = (time: number): number =>
    intervalStart(Math.max(span.from, Math.min(span.to - 1, time)), stepMs);
  const step = pointing && stepAt(pointing.time);
  const marker = markers.find(({ time }) => time === step);
  const anchor = pointing?.anchor;
  const dragged = pointing && anchor !== undefined && Math.abs(x(anchor) - x(pointing.time)) > REACH;

  const pixelOf = (event: PointerEvent): number =>
    event.clientX - event.currentTarget.getBoundingClientRect().left;
  const move = (event: PointerEvent, from: number | undefined): void => {
    const pixel = pixelOf(event);
    const distance = ({ time }: Marker): number => Math.abs(middle(time) - pixel);
    const near = least(markers, distance);
    const snapped = near && distance(near) <= REACH ? near.time + stepMs / 2 : x.invert(pixel);
    point({ chart: label, time: snapped, anchor: from });
  };
  const press = (event: PointerEvent): void => {
    if (event.button !== 0 || !onZoom) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    move(event, x.invert(pixelOf(event)));
  };
  const release = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    point(undefined);
    if (dragged) {
      const [from, to] = [anchor, pointing.time].sort((a, b) => a - b).map(stepAt);
      onZoom?.({ from, to: to + stepMs });
    } else if (marker) onOpen?.(marker);
  };
  const key = (event: KeyboardEvent): void => {
    const at = step ?? stepAt(span.to);
    const go = (time: number = at): void => point({ chart: label, time: stepAt(time) });
    const reach = Math.max(2 * stepMs, (span.to - span.from) / 8);
    const zoom = (): void => onZoom?.({ from: stepAt(at - reach), to: stepAt(at + reach) + stepMs });
    const actions: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => go(at - stepMs),
      ArrowRight: () => go(at + stepMs),
      Home: () => go(span.from),
      End: () => go(span.to),
      PageUp: () => go(markers.findLast(({ time }) => time < at)?.time),
      PageDown: () => go(markers.find(({ time }) => time > at)?.time),
      Enter: () => marker && onOpen?.(marker),
      '+': zoom,
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  };

  const [bottom, top] = y.range();
  const reading = step === undefined || dragged ? undefined : read(step);
  const own = pointing?.chart === label;
  return (
    <div
      className="dwCursor"
      style={{ cursor: marker && onOpen && !dragged ? 'pointer' : 'crosshair' }}
      role="application"
      aria-roledescription="chart"
      aria-label={`${label}. ${KEYS_HELP}`}
      tabIndex={0}
      onPointerMove={(event) => move(event, anchor)}
      onPointerDown={press}
      onPointerUp={release}
      onPointerLeave={() => point(undefined)}
      onBlur={() => own && point(undefined)}
      onKeyDown={key}
    >
      <svg width={width} height={height} aria-hidden>
        {dragged && (
          <rect
            className="dwCursor__brush"
            x={Math.min(x(anchor), x(pointing.time))}
            width={Math.abs(x(anchor) - x(pointing.time))}
            y={top}
            height={bottom - top}
          />
        )}
        {reading && step !== undefined && (
          <g transform={`translate(${middle(step)},0)`}>
            <line className="dwCursor__line" y1={top} y2={bottom} />
            {reading.value !== undefined && <circle className="dwCursor__dot" cy={y(reading.value)} r={3} />}
            {reading.value !== undefined && !own && (
              <text
                className="dwCursor__value"
                y={top + 8}
                x={middle(step) > width / 2 ? -6 : 6}
                textAnchor={middle(step) > width / 2 ? 'end' : 'start'}
              >
                {formatValue(reading.value, props.unit)}
              </text>
            )}
          </g>
        )}
      </svg>
      <div aria-live="polite">
        {own && reading && step !== undefined && (
          <Tooltip x={middle(step)} width={width} title={formatSpan(step, step + stepMs)}>
            {reading.details}
            {marker && (
              <div className="dwTooltip__anomaly">
                <SeverityLabel score={marker.score} />
                <p>{formatSentence(marker.sentence, marker.time, zone)}</p>
              </div>
            )}
          </Tooltip>
        )}
      </div>
    </div>
  );
}
