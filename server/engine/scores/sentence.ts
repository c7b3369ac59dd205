import { unitOf } from '../../../common/feature_unit';
import type { EntityField } from '../../../common/result';
import { formatApart, formatValue } from '../../../common/units';
import type { Turn } from '../models/model';
import type { Season } from '../models/temporal/verdict';
import type { Measure } from '../plan';

/** What a sentence speaks of. */
interface Topic {
  feature: string;
  unit?: string;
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

export function topicOf({ measure }: { turn: Turn; measure: Measure; entity?: EntityField[] }): Topic {
  return { feature: measure.label, unit: unitOf(measure.feature) };
}

/** Words an anomaly: "errors was 412, 4.1 times the 100 expected on a Tuesday at 14:00". */
export function sentenceOf({ feature, unit, actual, expected, time, timeZone, season }: Observation): string {
  if (Number.isNaN(actual)) return `${feature} had no value`;
  if (Number.isNaN(expected)) return `${feature} was ${formatValue(actual, unit)}`;
  const [was, usual] = formatApart(actual, expected, unit);
  const when = occasion(time, timeZone, season);
  if (was === usual)
    return `${feature} was ${was}, as expected${when}, but the pattern around it was unusual`;
  return `${feature} was ${was}, ${comparison(actual, expected)} the ${usual} expected${when}`;
}

function comparison(actual: number, expected: number): string {
  const side = actual > expected ? 'above' : 'below';
  const ratio = actual / expected;
  if (actual <= 0 || expected <= 0 || ratio >= 1e6) return side;
  if (ratio >= 2) return `${formatValue(ratio, undefined, 2)} times`;
  const percent = Math.round(Math.abs(ratio - 1) * 100);
  return percent < 1 || (percent === 100 && ratio < 1) ? side : `${percent}% ${side}`;
}

function occasion(time: number, timeZone: string, season: Season | undefined): string {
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
  return `${season === 'weekly' ? ` on a ${weekday}` : ''} at ${hour}:${minute}`;
}
