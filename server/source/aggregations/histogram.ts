import { parseDuration } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';

const INTERVAL_KEYS = ['fixed_interval', 'calendar_interval', 'interval'];
const OTHER_KEYS = [
  'field',
  'time_zone',
  'order',
  'offset',
  'format',
  'min_doc_count',
  'keyed',
  'missing_bucket',
];
const NAMED_UNITS = new Map(
  Object.entries({ second: '1s', minute: '1m', hour: '1h', day: '1d', week: '1w' }),
);
const UTC = /^(Z|(Etc\/)?(UTC|GMT)|[+-]00(:?00)?)$/i;

function isDescending(order: unknown): boolean {
  return /"desc"/i.test(JSON.stringify(order ?? ''));
}

/** Checks a user's date histogram, and gives its interval in milliseconds. */
export function histogramInterval(settings: JsonObject, timeField: string, path: string): number {
  const refuse = (key: string, problem: string): never => {
    throw new InputError(`${path}.${key}`, problem);
  };
  const unknown = Object.keys(settings).find(
    (key) => !INTERVAL_KEYS.includes(key) && !OTHER_KEYS.includes(key),
  );
  if (unknown) refuse(unknown, 'is not supported, since each search sets its own range; remove it');
  if (typeof settings.field !== 'string') refuse('field', `must be the time field, ${timeField}`);
  if (!UTC.test(String(settings.time_zone ?? 'UTC'))) refuse('time_zone', 'must be UTC');
  if (!/^[+-]?0\D*$/.test(String(settings.offset ?? 0)))
    refuse('offset', 'must be 0, since buckets are aligned to the epoch');
  if (isDescending(settings.order)) refuse('order', 'must not be descending');
  const keys = INTERVAL_KEYS.filter((key) => settings[key] !== undefined);
  if (keys.length !== 1) refuse('fixed_interval', 'is required, or calendar_interval in its place');
  const text = String(settings[keys[0]]);
  if (/^(month|quarter|year|\d*[Mqy])$/.test(text))
    refuse(keys[0], 'must be a week or a smaller unit, since months differ in length');
  return (
    parseDuration(NAMED_UNITS.get(text) ?? text) ||
    refuse(keys[0], 'must be a duration such as 30s, 5m or 1h')
  );
}
