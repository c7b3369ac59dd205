/** Times are in the host's zone setting, which its shared `moment` follows. */
import moment from 'moment-timezone';
import { formatByteSize } from '../../common/byte_size';
import { DAY, HOUR, MINUTE, SECOND } from '../../common/duration';
import type { EntityField } from '../../common/result';
import { axisFor, formatValue as formatQuantity } from '../../common/units';

const clock = (time: number): string => (time % MINUTE === 0 ? 'HH:mm' : 'HH:mm:ss');
const day = (time: number): string => (moment(time).isSame(moment(), 'year') ? 'MMM D' : 'MMM D, YYYY');

/** `Mar 3, 14:05`, with the year and the seconds only where they say something. */
export function formatTime(time: number): string {
  return moment(time).format(`${day(time)}, ${clock(time)}`);
}

/** `Mar 3, 14:05 – 14:20`. */
export function formatSpan(from: number, to: number): string {
  const end = moment(from).isSame(to, 'day') ? moment(to).format(clock(to)) : formatTime(to);
  return `${formatTime(from)} – ${end}`;
}

/** `Mar 3 – Apr 1` for a span of several days, whose times of day say little. */
export function formatPeriod({ from, to }: { from: number; to: number }): string {
  return to - from < 3 * DAY
    ? formatSpan(from, to)
    : `${moment(from).format(day(from))} – ${moment(to - 1).format(day(to - 1))}`;
}

/** The end of a span whose start is in view: the time of day, or after a day or more the date. */
export function formatEnd(from: number, to: number): string {
  return moment(to).format(to - from < DAY ? clock(to) : day(to));
}

/** A sentence's times of day are in the zone of the detector's model, which is named if the reader's differs. */
export function formatSentence(sentence: string, time: number, zone: string = 'UTC'): string {
  const foreign =
    moment.tz.zone(zone) !== null && moment.tz(time, zone).utcOffset() !== moment(time).utcOffset();
  return foreign && /\bat \d\d:\d\d\b/.test(sentence) ? `${sentence} (${zone} time)` : sentence;
}

/** `UTC+05:30`, as the zone stands at `time`. */
export function formatOffset(time: number): string {
  return moment(time).utcOffset() === 0 ? 'UTC' : `UTC${moment(time).format('Z')}`;
}

const LENGTHS: Array<[string, number]> = [
  ['d', DAY],
  ['h', HOUR],
  ['min', MINUTE],
  ['s', SECOND],
];

/** `45 min`, `2 h 10 min`: the largest unit and the one after it. */
export function formatLength(milliseconds: number): string {
  const first = LENGTHS.findIndex(([, size]) => milliseconds >= size);
  if (first < 0) return milliseconds > 0 ? `${Math.round(milliseconds)} ms` : '0 s';
  const [unit, size] = LENGTHS[first];
  const [nextUnit, nextSize] = LENGTHS[first + 1] ?? ['', Infinity];
  const rest = Math.floor((milliseconds % size) / nextSize);
  return `${Math.floor(milliseconds / size)} ${unit}${rest > 0 ? ` ${rest} ${nextUnit}` : ''}`;
}

export function formatAgo(time: number): string {
  const age = Date.now() - time;
  if (age < MINUTE) return 'just now';
  const [unit, size] = LENGTHS.find(([, length]) => age >= length) ?? LENGTHS[0];
  return age < 30 * DAY ? `${Math.floor(age / size)} ${unit} ago` : moment(time).format(day(time));
}

/** A number without a unit. */
export function formatNumber(value: number): string {
  return formatQuantity(value);
}

/** For axes, where room is short: `12.5K`. */
export function formatShort(value: number): string {
  return axisFor(value).label(value);
}

export function formatBytes(bytes: number): string {
  return formatByteSize(bytes).replace(/[a-z]+/, (unit) => ` ${unit.toUpperCase()}`);
}

export function formatPercent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

export function formatValue(value: string): string {
  return value === '' ? '(none)' : value;
}

export function formatEntity(entity: EntityField[]): string {
  return entity.map(({ value }) => formatValue(value)).join(' / ');
}
