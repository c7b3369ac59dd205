/** Fills in, from the data, whatever the user has not decided. */
import type { DataRange } from '../../../../common/advice';
import type { SourceOutline, Starter } from '../../../../common/app/wizard';
import { defaultWarmUp, type DetectorConfig } from '../../../../common/detector';
import { DAY, intervalStart } from '../../../../common/duration';
import { LIMITS } from '../../../../common/limits';
import { slugOf, unusedName } from '../../../../common/names';
import { warmUpFor } from '../../../../common/planner/planner';
import { emptyProfile, startersOf } from '../../../../common/planner/starters';
import { rangeText } from '../../../app/time_range';
import type { Draft, Start } from './draft';
import { kindOf, type Kind } from './kinds';

export function starterOf(kind: Kind, outline: SourceOutline | undefined): Starter {
  return (outline?.starters ?? startersOf(emptyProfile(), {}))[kind];
}

export function withSuggestedAnalyses(draft: Draft, outline: SourceOutline | undefined): Draft {
  const { config, decided } = draft;
  const source = {
    ...config.source,
    time_field: decided.time_field ? config.source.time_field : (outline?.time_field ?? ''),
  };
  if (decided.analyses) return { ...draft, config: { ...config, source } };
  const kind = decided.kind ? draft.kinds[0] : (outline?.starters.kind ?? 'metrics');
  const { analyses, categorization, influencers } = starterOf(kind, outline);
  return {
    ...draft,
    kinds: [kind, ...analyses.slice(1).map(kindOf)],
    config: { ...config, source, analyses, categorization, influencers },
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

/** The usual one for the interval, unless that would leave little of the data to be scored. */
export function suggestedWarmUp(data: DataRange | undefined, intervalMs: number): number {
  const stored = data && warmUpFor(Math.floor((data.latest - data.earliest) / intervalMs) + 1, intervalMs);
  return stored ?? defaultWarmUp(intervalMs);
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
