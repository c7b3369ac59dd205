/** What can be told of a field, for the search for causes, before any counting. */
import { CAUSE_LIMITS } from './breakdown';
import type { LeftOut } from './causes';
import { NAMED, wordsOf } from './field_names';

const PLACES =
  'host|hostname|node|server|instance|machine|pod|container|cluster|namespace|zone|az|region|datacenter|dc|rack|site|' +
  'country|city|isp|asn|cdn|service|app|application|component|module|logger|version|release|build|deployment|' +
  'environment|env|user|username|account|customer|tenant|client|ip|address|domain|url|uri|path|route|endpoint|' +
  'method|device|os|browser|platform|agent|queue|topic|partition|shard|database|db|table|index|interface|job|port|postal|zip';
const SYMPTOMS =
  'status|outcome|result|level|loglevel|severity|error|errors|err|errno|exception|failure|failed|success|reason|' +
  'message|msg|response|rcode|verdict|retries|timeout|label|anomaly|(?:exit|return|reply) code';
const IDENTIFIERS = 'trace|span|request|req|transaction|correlation|event|message|parent|doc|document|row';
/** Words that end a name without saying what it is of: `host.name`, `error.code`. */
const FILLER = / (?:name|id|code|type|keyword|raw|text|class|original|full|iso)$/;

const NAMES = [
  ['identifier', new RegExp(`(?:^| )(?:(?:${IDENTIFIERS}) ?id|uuid|guid)(?: keyword)?$`)],
  ['symptom', new RegExp(`(?:^| )(?:${SYMPTOMS}|statuscode)$|^(?:error|exception) `)],
  ['place', new RegExp(`(?:^| )(?:${PLACES})$`)],
] as const;

/** A code, such as a status, has at most so many values. */
const MOST_CODES = 30;
/** In a sample, a field is an identifier if this part of its values occur at most twice. */
const UNIQUE = 0.95;
const LEAST_SAMPLE = 20;

export function roleByName(field: string): (typeof NAMES)[number][0] | undefined {
  for (let words = wordsOf(field); ; words = words.replace(FILLER, '')) {
    const found = NAMES.find(([, pattern]) => pattern.test(words));
    if (found || !FILLER.test(words)) return found?.[0];
  }
}

export interface SampledField {
  name: string;
  numeric: boolean;
  /** Its values in some documents of the incident, and in some of other times. */
  values: string[];
}

/** Whether a field of numbers measures something, where others name something. */
export function isMeasurement(name: string, whole: boolean, distinct: number): boolean {
  if (roleByName(name) === 'place' || /(?:^| )id$/.test(wordsOf(name))) return false;
  return !whole || distinct > MOST_CODES || NAMED.duration(name) + NAMED.size(name) + NAMED.counter(name) > 0;
}

function objectionTo({ name, numeric, values }: SampledField): LeftOut['reason'] | undefined {
  const role = roleByName(name);
  if (role === 'identifier') return role;
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  // Where few values recur, a small sample has not shown them all.
  const distinct = counts.size > Math.max(values.length / 2, 2) ? Infinity : counts.size;
  const whole = values.every((value) => Number.isInteger(Number(value)));
  if (numeric && isMeasurement(name, whole, distinct)) return 'measurement';
  const recurring = values.filter((value) => (counts.get(value) ?? 0) > 2).length;
  const isUnique = values.length >= LEAST_SAMPLE && recurring < (1 - UNIQUE) * values.length;
  // A field of a million clients looks the same in a sample, but is a place.
  return isUnique && role !== 'place' ? 'identifier' : undefined;
}

/** The fields that can group the documents. Over the limit, those with well-known names and few values are kept. */
export function chooseFields(sampled: SampledField[]): { fields: string[]; left_out: LeftOut[] } {
  const leftOut: LeftOut[] = [];
  const fit = sampled.flatMap((field) => {
    const reason = objectionTo(field);
    if (reason) leftOut.push({ field: field.name, reason });
    const { size } = new Set(field.values);
    // A field that only failures have may be in no document of the sample.
    const rank = size < 2 ? 3 - size : Number(!roleByName(field.name));
    return reason || (size === 0 && field.numeric) ? [] : [{ name: field.name, size, rank }];
  });
  const over = [...fit].sort((a, b) => a.rank - b.rank || a.size - b.size).slice(CAUSE_LIMITS.fields);
  return {
    fields: fit.filter((field) => !over.includes(field)).map(({ name }) => name),
    left_out: [
      ...leftOut,
      ...over
        .filter(({ size }) => size > 0)
        .map(({ name }) => ({ field: name, reason: 'field_limit' as const })),
    ],
  };
}
