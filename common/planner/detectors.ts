/** Makes detectors of drafts, within the limits of an analysis and the memory budget. */
import { CATEGORY_FIELD, type Feature } from '../analysis';
import { MEGABYTE } from '../byte_size';
import { detectorSchema, type DetectorInput } from '../detector';
import { LIMITS } from '../limits';
import { formatCount, formatWhole } from '../wording';
import { inWords, type Draft } from './drafts';
import { LONGEST_NAME, namesOf } from './fields';
import type { Omission, PlannedDetector, PlanOptions } from './profile';

/** Kinds of message that a log is reckoned to have. */
const USUAL_KINDS = 200;

type Shared = Pick<DetectorInput, 'source' | 'interval_ms' | 'model'>;

function chunks<Item>(items: Item[], most: number): Item[][] {
  const size = Math.ceil(items.length / Math.ceil(items.length / most));
  return items.flatMap((_, i) => (i % size === 0 ? [items.slice(i, i + size)] : []));
}

/** `base`, or that with the lowest number that makes it new. */
function unused(base: string, taken: Set<string>, separator: string): string {
  let name = base;
  for (let n = 2; taken.has(name); n++) name = `${base}${separator}${n}`;
  taken.add(name);
  return name;
}

function nameOf({ name, split }: Draft): string {
  const words = [name, ...(split.length > 0 ? ['by', ...namesOf(split)] : [])].join('-');
  return words
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 30)
    .replace(/-$/, '');
}

export function detectorsOf(
  drafts: Draft[],
  shared: Shared,
  options: PlanOptions,
  leftOut: Omission[],
): PlannedDetector[] {
  const { memory, direction, most = { features: LIMITS.features, splits: LIMITS.partitionFields } } = options;
  const [names, ids] = [new Set<string>(), new Set<string>()];
  let room = memory?.budget ?? Infinity;

  // Ids differ over the whole plan, so that its analyses can also run as one detector.
  const fitted = (feature: Feature): Feature => ({
    ...feature,
    id: unused(feature.id.slice(0, LONGEST_NAME - 5), ids, '_'),
    name: feature.name.slice(0, LONGEST_NAME),
    direction: direction ?? feature.direction,
  });

  return drafts.flatMap((draft, d) => {
    const { reason, message, only } = draft;
    const split = draft.split.slice(0, Math.max(most.splits, options.split?.length ?? 0));
    const merged = namesOf(draft.split.slice(split.length));
    if (merged.length > 0) {
      const text = `The values of ${inWords(merged)} are analysed together, as an analysis splits by at most ${formatCount(most.splits, 'field')}.`;
      leftOut.push({
        fields: merged,
        text,
        remedy: 'To model them apart, split by them in place of others.',
        setting: 'split',
      });
    }
    const models = draft.entities * (message ? USUAL_KINDS : 1);
    const wanted = draft.features.flatMap((features) => chunks(features, most.features));
    let limit: number | undefined;
    const kept = wanted.filter((features, a) => {
      const bytes = models * (memory?.modelBytes(features.length) ?? 0);
      // Better some of the entities than no detector at all.
      if (bytes > room && d + a === 0) limit = Math.max(1, Math.floor(room));
      else if (bytes > room) return false;
      room = Math.max(0, room - bytes);
      return true;
    });
    const budget = `the memory budget of ${formatWhole((memory?.budget ?? 0) / MEGABYTE)} MB`;
    const remedy = 'To bring the rest in, narrow the data or raise the budget.';
    const lost = wanted.filter((features) => !kept.includes(features)).flat();
    if (lost.length > 0) {
      const text = `Not analysed, as ${formatCount(models, 'more series', 'more series')} would pass ${budget}: ${inWords(lost.map(({ name }) => name))}.`;
      leftOut.push({ fields: lost.flatMap(({ field }) => field ?? []), text, remedy, setting: 'feature' });
    }
    if (limit)
      leftOut.push({
        fields: namesOf(split),
        text: `Only the first of ${formatCount(models, 'series', 'series')} fit ${budget}.`,
        remedy,
        setting: 'split',
      });
    const floor = draft.leastShare
      ? [{ conditions: [{ applies_to: 'actual', operator: 'lt', value: draft.leastShare }] }]
      : [];
    const terms = only && { terms: { [only.field]: only.in } };
    const query =
      terms && options.indices ? { bool: { [only.not ? 'must_not' : 'filter']: [terms] } } : undefined;
    return chunks(kept, LIMITS.analyses).map((analyses): PlannedDetector => {
      const config = detectorSchema.parse({
        ...shared,
        name: unused(nameOf({ ...draft, split }), names, '-'),
        description: reason.slice(0, LIMITS.descriptionLength),
        source: { ...shared.source, query },
        analyses: analyses.map((features) => ({
          features: features.map(fitted),
          partition: namesOf(split),
          rules: features[0].function === 'share' ? floor : [],
          by: message && CATEGORY_FIELD,
          use_null:
            !options.split && !message && split.length > 1 && split.some(({ present }) => present < 1),
        })),
        // Counters that are left in one series are told apart by its influencers.
        influencers: [...(draft.influencers ?? []), ...merged],
        categorization: message && { field: message },
        model: { ...shared.model, memory_limit: limit },
      });
      return { config, reason, ...(only && { only }), series: models * analyses.length };
    });
  });
}
