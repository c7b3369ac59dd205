/** Fills in, from the data, whatever the user has not decided. */
import type { DataRange } from '../../../../common/advice';
import { CATEGORY_FIELD, type Feature } from '../../../../common/analysis';
import type { SourceOutline } from '../../../../common/app/wizard';
import type { DetectorConfig } from '../../../../common/detector';
import { DAY, intervalStart } from '../../../../common/duration';
import { LIMITS } from '../../../../common/limits';
import { rangeText } from '../../../app/time_range';
import { slugOf, unusedName } from '../../../../common/names';
import type { Analyses, Draft, Start } from './draft';
import { newAnalysis, newFeature } from './features';
import { guess, type Guesses } from './guesses';
import type { Kind } from './kinds';

const listed = (field: string | undefined): string[] => (field === undefined ? [] : [field]);

function measured({ measures, regular }: Guesses, most: number): Feature[] {
  const parts = [
    ...(regular && measures.length > 0 ? [] : [{ function: 'count' as const }]),
    ...measures.map((field) => ({ function: 'mean' as const, field })),
  ];
  return parts
    .slice(0, most)
    .reduce<Feature[]>((features, part) => [...features, newFeature(part, features)], []);
}

const ANALYSES: Record<Kind, (guesses: Guesses) => Analyses> = {
  metrics: (guesses) => ({ analyses: [newAnalysis(measured(guesses, 3))], influencers: [] }),
  entity: (guesses) => ({
    analyses: [newAnalysis(measured(guesses, 2), { partition: listed(guesses.entity) })],
    influencers: [],
  }),
  population: ({ member, measures: [field] }) => ({
    analyses: [
      newAnalysis([newFeature({ function: field ? 'sum' : 'count', field, direction: 'up' })], {
        over: member,
      }),
    ],
    influencers: [],
  }),
  rare: ({ rare, entity }) => ({
    analyses: [newAnalysis([newFeature({ function: 'rare' })], { by: rare })],
    influencers: listed(entity).filter((field) => field !== rare),
  }),
  logs: ({ message = '', entity }) => ({
    analyses: [
      newAnalysis([newFeature({ function: 'count', name: 'messages', direction: 'up' })], {
        by: CATEGORY_FIELD,
      }),
    ],
    categorization: {
      field: message,
      filters: [],
      examples_limit: 4,
      per_partition: false,
      stop_on_warn: false,
    },
    influencers: listed(entity),
  }),
};

const guessesOf = (outline: SourceOutline | undefined): Guesses =>
  guess(outline ?? { fields: [], documents: [] });

export function suggestedAnalyses(kind: Kind, outline: SourceOutline | undefined): Analyses {
  return ANALYSES[kind](guessesOf(outline));
}

function likelyKind({ message, measures, entity, regular, together }: Guesses): Kind {
  if (measures.length === 0) return message ? 'logs' : 'metrics';
  return entity && regular && together ? 'entity' : 'metrics';
}

export function withSuggestedAnalyses(draft: Draft, outline: SourceOutline | undefined): Draft {
  const { config, decided } = draft;
  const source = {
    ...config.source,
    time_field: decided.time_field ? config.source.time_field : (outline?.time_field ?? ''),
  };
  if (decided.analyses) return { ...draft, config: { ...config, source } };
  const guesses = guessesOf(outline);
  const kind = decided.kind ? draft.kinds[0] : likelyKind(guesses);
  return {
    ...draft,
    kinds: [kind],
    config: { ...config, source, categorization: undefined, ...ANALYSES[kind](guesses) },
  };
}

/** Lower case, so that it can also be the id of a job. */
export function suggestedName(
  { source, analyses: [analysis], categorization }: DetectorConfig,
  taken: string[],
): string {
  const { features, partition, by, over } = analysis;
  const rare = features[0]?.function.endsWith('rare');
  const subject = categorization
    ? `${rare ? 'rare-' : ''}messages`
    : rare
      ? `rare-${by}`
      : (over ?? by ?? partition[0]) !== undefined
        ? `per-${over ?? by ?? partition[0]}`
        : features.length === 1
          ? (features[0].field ?? 'count')
          : 'metrics';
  const words = [slugOf(source.indices[0] ?? '', LIMITS.nameLength - 28), slugOf(subject, 22)];
  return unusedName(words.filter(Boolean).join('-') || 'detector', taken);
}

/** Real time trains on the past by itself. Data that has ended is analysed whole instead. */
export function suggestedStart(start: Start, data: DataRange | undefined, intervalMs: number): Start {
  if (!data || Date.now() - data.latest < Math.max(DAY, 2 * intervalMs))
    return { ...start, realTime: true, history: false };
  const span = {
    from: intervalStart(data.earliest, intervalMs),
    to: intervalStart(data.latest, intervalMs) + intervalMs,
  };
  return { realTime: false, history: true, range: rangeText(span) };
}
