/** The words of an anomaly. Two numbers never stand side by side, so a value that may be one is quoted. */
import { CATEGORY_FIELD } from '../../../common/analysis';
import { DAY } from '../../../common/duration';
import { unitOf } from '../../../common/feature_unit';
import type { EntityField } from '../../../common/result';
import { formatApart, formatValue } from '../../../common/units';
import { formatWhole } from '../../../common/wording';
import { headlineOf } from '../categories/headline';
import type { Turn } from '../models/model';
import type { Season } from '../models/temporal/verdict';
import type { Measure } from '../plan';

/** What a sentence speaks of. */
interface Topic {
  feature: string;
  unit?: string;
  /** The value counts something, so a tiny expectation is none. */
  whole?: boolean;
  /** Intervals are days or longer, so the time of day says nothing. */
  daily?: boolean;
  /** Where the value is the number of messages of one kind. */
  message?: { quoted: string; isNew: boolean };
}

interface Observation extends Topic {
  actual: number;
  expected: number;
  /** The start of the interval, in epoch milliseconds. */
  time: number;
  timeZone: string;
  season?: Season;
}

const clocks = new Map<string, Intl.DateTimeFormat>();

/** A split field's value in quotes. For a category it is the gist of its messages. */
export function quotedValue({ kinds }: Turn, { name, value }: EntityField): string {
  const kind = name === CATEGORY_FIELD ? kinds?.get(value) : undefined;
  return `“${kind ? headlineOf(kind.literals) : value}”`;
}

export function fieldWord(name: string): string {
  return name === CATEGORY_FIELD ? 'message' : name;
}

/** `user “ann”`, `message “Disk <*> is full”`. */
export function nameOf(turn: Turn, field: EntityField): string {
  return `${fieldWord(field.name)} ${quotedValue(turn, field)}`;
}

export function timesOf(count: number): string {
  return count < 1.5 ? 'once' : `${formatWhole(count)} times`;
}

export function topicOf({
  turn,
  measure,
  entity = [],
}: {
  turn: Turn;
  measure: Measure;
  entity?: EntityField[];
}): Topic {
  const { feature, label, computation } = measure;
  const topic = {
    feature: label,
    unit: unitOf(feature),
    whole: computation.whole,
    daily: turn.plan.config.interval_ms >= DAY,
  };
  const category = entity.find(({ name }) => name === CATEGORY_FIELD);
  if (!category) return topic;
  if (!/^(non_zero_)?count$/.test(feature.function) || feature.where)
    return { ...topic, feature: `${label} for ${nameOf(turn, category)}` };
  const isNew = turn.kinds?.get(category.value)?.isNew ?? false;
  return { ...topic, message: { quoted: quotedValue(turn, category), isNew } };
}

/** The value, and what is usual. */
function figuresOf({ actual, expected, unit, whole }: Observation): [string, string] {
  if (!whole) return formatApart(actual, expected, unit);
  if (expected < 0.95 && actual >= 1)
    return [formatValue(actual, unit), expected < 0.1 ? 'none' : 'one at most'];
  const rounded = Math.max(0, Math.round(expected));
  return formatApart(actual, rounded === actual ? Math.max(0, expected) : rounded, unit);
}

/** Words an anomaly: "latency was 185 ms, usually 68 ms on a Tuesday at 14:00". */
export function sentenceOf(observation: Observation): string {
  const { feature, unit, message, actual, expected } = observation;
  if (Number.isNaN(actual)) return `${feature} had no value`;
  if (message?.isNew && actual > 0 && !(actual <= expected))
    return `New message: ${message.quoted}, ${timesOf(actual)}`;
  const [was, usual] = Number.isNaN(expected) ? [formatValue(actual, unit)] : figuresOf(observation);
  const fact = !message
    ? `${feature} was ${was}`
    : `Message ${message.quoted} ${actual > 0 ? `came ${timesOf(actual)}` : 'did not come'}`;
  if (usual === undefined) return fact;
  const when = occasion(observation);
  if (was === usual) return `${fact}, as usual${when}, but the pattern around it was not`;
  return `${fact}, usually ${message && /^\d/.test(usual) ? timesOf(expected) : usual}${when}`;
}

function occasion({ time, timeZone, season, daily }: Observation): string {
  if (!season) return '';
  let clock = clocks.get(timeZone);
  if (!clock) {
    const fields = { weekday: 'long', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
    clock = new Intl.DateTimeFormat('en-US', { timeZone, ...fields });
    clocks.set(timeZone, clock);
  }
  const { weekday, hour, minute } = Object.fromEntries(
    clock.formatToParts(time).map((p) => [p.type, p.value]),
  );
  const day = { daily: '', weekly: ` on a ${weekday}`, monthly: ' on this day of the month' }[season];
  return daily ? day : `${day} at ${hour}:${minute}`;
}
