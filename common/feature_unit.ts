/** The unit of a feature's values, where the user has not chosen one. */
import type { Analysis, Feature } from './analysis';
import type { FunctionName } from './functions';
import { isUnitName, type UnitName } from './units';

/** How units are spelled in mappings (`meta.unit`), in UCUM, which OpenTelemetry uses, and by people. */
const SPELLINGS: Array<[UnitName, RegExp]> = [
  ['ns', /^(ns|nsecs?|nanos|nanoseconds?)$/],
  ['us', /^(us|[µμ]s|usecs?|micros|microseconds?)$/],
  ['ms', /^(ms|msecs?|millis|milliseconds?)$/],
  ['s', /^(s|secs?|seconds?)$/],
  ['min', /^(min|mins|minutes?)$/],
  ['h', /^(h|hours?)$/],
  ['d', /^(d|days?)$/],
  ['bytes', /^(b|by|bytes?|octets)$/],
  ['KiB', /^(ki?b|kiby|kbytes|ki(lo|bi)bytes?)$/],
  ['MiB', /^(mi?b|miby|me(ga|bi)bytes?)$/],
  ['GiB', /^(gi?b|giby|gi(ga|bi)bytes?)$/],
  ['bits', /^bits?$/],
  ['bytes/s', /^(b|by|bytes?)\/s(ec)?$/],
  ['bits/s', /^(bps|bits?\/s(ec)?)$/],
  ['percent', /^(%|percent|percentage)$/],
];

/** The name of a unit for any of its spellings: `ms` for `milliseconds`. Other text stays as it is. */
export function unitSpelled(text: string): string {
  if (isUnitName(text)) return text;
  return SPELLINGS.find(([, spelling]) => spelling.test(text.toLowerCase()))?.[0] ?? text;
}

/** For a mapping's `meta.unit`, where `percent` runs from 0 to 1 and `m` is minutes. */
export function unitOfMapping(text: string): string {
  return text === 'percent' ? 'fraction' : text === 'm' ? 'min' : text === '1' ? 'none' : unitSpelled(text);
}

/** Fields whose unit is set by a standard or a shipper, and is not in their name. */
const WELL_KNOWN: Array<[UnitName, RegExp]> = [
  // Elastic Common Schema and Beats
  ['ns', /^event\.duration$/],
  ['s', /^(host|process)\.uptime$/],
  ['fraction', /^(host|container)\.cpu\.usage$|^container\.memory\.usage$|\.pct$/],
  ['bytes', /^(file|package)\.size$|^system\.(memory|filesystem)\.(total|free|available)$/],
  // OpenTelemetry
  ['s', /(^|\.)(http\.(server|client)\.request|db\.client\.operation|jvm\.gc)\.duration$|\.cpu\.time$/],
  ['ms', /(^|\.)http\.(server|client)\.duration$/],
  ['fraction', /^(system|process|jvm)\..*[._]utilization$/],
  ['bytes', /\.body\.size$|^(system|process)\.(memory\.usage|(disk|network)\.io)$|^jvm\.memory\.used$/],
  // nginx
  ['s', /^(nginx\.(\w+\.)?)?(request_time|upstream_(response|connect|header)_time)$/],
];

/** Words at the end of a name that leave its unit as it is. */
const STATISTIC = /^(total|sum|avg|average|mean|median|min|max|p\d+|value)$/;
/** Words that are a unit only after a word for time: `duration.us` is, and `sales_us` is not. */
const DOUBTFUL = /^(us|ns|s)$/;
const TIMED = /time|duration|latency|elapsed|took|delay|wait|rtt|lag/;
/** Short, or just as often a time of day or a date. */
const NOT_IN_NAMES = /^(b|by|h|d|bit|second|minute|hour|day)$/;

/** The unit that a field's name gives away: `event.duration`, `took_ms`, `bytes_sent`, `Latency (s)`. */
export function unitOfField(name: string): UnitName | undefined {
  const known = WELL_KNOWN.find(([, pattern]) => pattern.test(name))?.[0];
  if (known) return known;
  const bracketed = unitSpelled(/[([]([^()[\]]+)[)\]]$/.exec(name)?.[1] ?? '');
  if (isUnitName(bracketed)) return bracketed;
  if (/^%|%$/.test(name)) return 'percent';
  const words = name
    .replace(/([KMG])iB/g, '$1B')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u);
  while (words.length > 1 && STATISTIC.test(words[words.length - 1])) words.pop();
  const [text, last] = [words.join(' '), words[words.length - 1]];
  if (/\bper\b/.test(text)) {
    const rate = /\b(bytes|bits)\b.* per (s|sec|second)$/.exec(text)?.[1];
    return rate === undefined ? undefined : rate === 'bytes' ? 'bytes/s' : 'bits/s';
  }
  const doubtful = DOUBTFUL.test(last) && !TIMED.test(text);
  const spelled = doubtful || NOT_IN_NAMES.test(last) || text === 'min' ? '' : unitSpelled(last);
  // An epoch time is no duration.
  if (isUnitName(spelled)) return /\b(timestamp|epoch|unix)\b/.test(text) ? undefined : spelled;
  return /\bbytes (sent|received|recv|read|written|in|out|used|free)$/.test(text) ? 'bytes' : undefined;
}

/** Functions whose value is in the unit of their field. */
export const KEEPS_UNIT = new Set<FunctionName>([
  'min',
  'max',
  'mean',
  'median',
  'metric',
  'sum',
  'non_null_sum',
  'rate',
]);

export type Measured = Pick<Feature, 'function' | 'field' | 'denominator' | 'unit'>;

/** The feature's own unit, or the one that follows from its function and from the units of its fields. */
export function unitOf(
  feature: Measured,
  ofField: (name: string) => string | undefined = unitOfField,
): string | undefined {
  const { function: name, field = '', denominator = '', unit } = feature;
  if (unit !== undefined) return unitSpelled(unit);
  if (name === 'share') return 'fraction';
  if (name === 'info_content') return 'bytes';
  if (name !== 'ratio') return KEEPS_UNIT.has(name) ? ofField(field) : undefined;
  const [above, below] = [ofField(field), ofField(denominator)];
  return below === undefined ? above : above === below ? 'fraction' : undefined;
}

/** For comparing what two configurations compute, in which units have no part. */
export function withoutUnits(analyses: Analysis[]): Analysis[] {
  return analyses.map((each) => ({
    ...each,
    features: each.features.map(({ unit, ...feature }) => feature),
  }));
}
