/** From a profile of the data to the detectors that suit it. Indices, the wizard, the import and files all ask here. */
import { defaultWarmUp } from '../detector';
import { NAMED } from '../field_names';
import { LIMITS } from '../limits';
import { detectorsOf } from './detectors';
import { unmeasured } from './drafts';
import { outlineEvents } from './events';
import { failuresOf, httpStatusOf } from './failures';
import {
  fieldsOf,
  hasMixedUnits,
  isBookkeeping,
  isCode,
  isEnumeration,
  isGeneric,
  messageOf,
  type Field,
} from './fields';
import { familiesOf, metricNameOf, outlineMeasurements } from './measurements';
import type { DataPlan, DataProfile, PlanOptions } from './profile';

const SHORTEST_WARM_UP = 12;
/** The share of rows on their series' beat from which they are readings, and below which they come by chance. */
const BEAT = { steady: 0.5, chance: 0.35 };

/** A warm-up of at most a third of so many intervals, if the usual one is longer. */
export function warmUpFor(intervals: number, intervalMs: number): number | undefined {
  const fitting = Math.max(SHORTEST_WARM_UP, Math.floor(intervals / 3));
  return fitting < defaultWarmUp(intervalMs) ? fitting : undefined;
}

export function planDetectors(profile: DataProfile, options: PlanOptions = {}): DataPlan {
  const { times } = profile.sample;
  const fields = fieldsOf(profile);
  const given = options.split?.flatMap((name) => fields.filter((field) => field.name === name));
  const message = messageOf(fields.filter((field) => !given?.includes(field)));
  const [status, failures] = [httpStatusOf(fields), failuresOf(fields, message !== undefined)];

  const numbers = fields.filter((field) => field.kind === 'number' && !given?.includes(field));
  const codes = numbers.filter(
    (field) =>
      isCode(field, times) || isBookkeeping(field, false) || field === status || field === failures?.field,
  );
  const absent = numbers.filter((field) => !codes.includes(field) && field.present === 0);
  const amounts = numbers.filter((field) => !codes.includes(field) && !absent.includes(field));
  const labels = fields.filter(
    (field) =>
      (field.kind !== 'number' || codes.includes(field)) &&
      field !== message &&
      field.groupable !== false &&
      !NAMED.calendar(field.name) &&
      !isBookkeeping(field, false),
  );
  const varying = amounts.filter(({ distinct }) => distinct > 1);
  // A flat line is still the one thing to watch, if there is nothing else.
  const measures = varying.length > 0 || message ? varying : amounts;
  const constants = amounts.filter((field) => !measures.includes(field));

  const families = message ? [] : familiesOf(measures, labels, times, given);
  const isAlone =
    measures.length === 1 &&
    /^value$/i.test(measures[0].name) &&
    labels.every(({ kind }) => kind === 'number');
  const isLong = measures.some(isGeneric) && metricNameOf(labels, measures) !== undefined;
  const isUnique = ({ kind, seen }: Field): boolean =>
    kind !== 'number' && seen.length > Math.max(20, 0.9 * times.length);
  const hasSigns = failures !== undefined || labels.some((field) => field.kind === 'ip' || isUnique(field));
  const beat = families[0]?.beat ?? 0;
  const isBrief = times.length < 2 * SHORTEST_WARM_UP;
  const areReadings =
    isAlone || isLong || (isBrief && !hasSigns) || beat >= (hasSigns ? BEAT.steady : BEAT.chance);
  const kind =
    families.length > 0 &&
    areReadings &&
    !(labels.some(isUnique) && labels.some((field) => field.kind === 'ip'))
      ? 'measurements'
      : 'events';

  const enumerations =
    kind === 'events' ? measures.filter((field) => isEnumeration(field) || isBookkeeping(field, true)) : [];
  const outline =
    kind === 'events'
      ? outlineEvents(
          {
            all: fields,
            labels,
            measures: measures.filter((field) => !enumerations.includes(field)),
            message,
            given,
          },
          profile,
          options,
        )
      : outlineMeasurements(families, labels, isAlone, profile, options);
  const used = new Set([
    ...outline.drafts.flatMap(({ split }) => split),
    ...(kind === 'events' ? [status, failures?.field] : []),
  ]);
  const leftOut = [
    ...unmeasured(
      [...codes, ...enumerations].filter((field) => !used.has(field)),
      'they are ids or codes',
    ),
    ...unmeasured(
      labels.filter((field) => !used.has(field) && hasMixedUnits(field)),
      'their units do not go together',
    ),
    ...unmeasured(constants, 'they never change'),
    ...unmeasured(absent, 'the rows that were sampled lack them'),
    ...outline.left_out,
  ];
  const intervalMs = options.interval_ms ?? outline.interval[0];
  const months = options.interval_ms === undefined ? outline.months : undefined;
  if (months && options.indices) {
    const text =
      'The rows are calendar months apart, and intervals have a fixed length, so a result may start before its month.';
    leftOut.push({
      fields: [],
      text,
      remedy: 'For exact months, give the file to driftwood detect.',
      setting: 'interval',
    });
  }
  const warmUp = options.warm_up === undefined ? warmUpFor(outline.filled, intervalMs) : undefined;
  const history = options.indices && Math.min(LIMITS.history, Math.ceil(profile.span_ms / intervalMs) + 1);
  const shared = {
    source: { indices: options.indices ?? [], time_field: profile.time_field },
    interval_ms: intervalMs,
    model: { warm_up: options.warm_up ?? warmUp, history },
  };
  return {
    kind,
    interval_ms: intervalMs,
    interval_reason: options.interval_ms === undefined ? outline.interval[1] : 'as given',
    ...(months && { months }),
    ...(warmUp && { warm_up: warmUp }),
    detectors: detectorsOf(outline.drafts, shared, options, leftOut),
    left_out: leftOut,
  };
}
