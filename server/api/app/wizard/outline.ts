/** What the wizard starts from: a source's fields and documents, and what the planner makes of them. */
import type { Suggestion } from '../../../../common/advice';
import { isSparse } from '../../../../common/app/analyses';
import type { SourceOutline } from '../../../../common/app/wizard';
import type { DetectorConfig } from '../../../../common/detector';
import { LIMITS } from '../../../../common/limits';
import { longerInterval } from '../../../../common/planner/interval';
import { planDetectors } from '../../../../common/planner/planner';
import { emptyProfile, startersOf } from '../../../../common/planner/starters';
import type { Source } from '../../../../common/source';
import { arrivalOf } from '../../../source/advice/arrival';
import { allFields, plainField } from '../../../source/advice/catalog';
import { pastData } from '../../../source/advice/coverage';
import { profiledField, profileIndices } from '../../../source/advice/profile';
import { sampleDocuments } from '../../../source/advice/samples';
import { suggest } from '../../../source/advice/suggest';
import { timeFieldsOf } from '../../../source/advice/time_field';
import { Searcher } from '../../../source/searcher';
import { planLimits } from '../../catalog/capacity';
import type { Context } from '../../context';

const DOCUMENTS = 100;

export async function outlineOf(
  { time_field: asked, ...scope }: Pick<Source, 'indices' | 'indices_options'> & { time_field?: string },
  { caller, settings }: Context,
): Promise<SourceOutline> {
  const searcher = new Searcher(caller, scope);
  const all = await allFields(searcher);
  const fields = all.map(plainField);
  const time_field = all.some(({ name }) => name === asked)
    ? asked
    : (await timeFieldsOf(searcher, all)).chosen;
  const options = { ...planLimits(settings), indices: scope.indices };
  const source = { ...scope, time_field: time_field ?? '' };
  const now = Date.now();
  const data = time_field ? await pastData(caller, source, now) : undefined;
  const found = data && (await profileIndices(caller, source, all, Math.max(now, data.latest) + 1));
  const starters = startersOf(found?.profile ?? emptyProfile(all.map(profiledField)), options);
  if (!data) return { fields, time_field, documents: [], starters };
  for (const kind of ['metrics', 'entity'] as const)
    starters[kind].left_out.push(...(found?.left_out ?? []).map(({ text }) => text));
  const range = { start: data.earliest, end: data.latest + 1 };
  const { documents } = await sampleDocuments(caller, source, { range, size: DOCUMENTS });
  return { fields, time_field, data, documents, starters };
}

/** The planner's interval for the detector's documents and splits. */
export async function plannedTiming(config: DetectorConfig, { caller }: Context): Promise<Suggestion> {
  const { source, analyses } = config;
  const now = Date.now();
  const found = source.aggregations
    ? undefined
    : await profileIndices(caller, source, await allFields(new Searcher(caller, source)), now + 1);
  // Rows of an aggregation, or of the future, are not the planner's. Where there are none, this says why.
  if (!found) return suggest(caller, config, now);
  const { profile } = found;
  const own = planDetectors(profile, { indices: source.indices });
  const intervals = new Map<string, number>();
  for (const analysis of analyses) {
    const sparse = isSparse(analysis);
    const split = [...analysis.partition, ...(analysis.by && !sparse ? [analysis.by] : [])];
    const key = JSON.stringify([sparse, split]);
    if (intervals.has(key)) continue;
    // Measurements that are averaged together still come at the beat of their own series.
    const { kind, interval_ms } =
      own.kind === 'events' ? planDetectors(profile, { indices: source.indices, split }) : own;
    // One member or one value is far thinner than the stream.
    const longer =
      sparse && kind === 'events' ? longerInterval(interval_ms, profile.rows, profile.span_ms) : undefined;
    intervals.set(key, longer?.[0] ?? interval_ms);
  }
  const interval_ms = Math.max(...intervals.values());
  const history = Math.min(LIMITS.history, Math.ceil((found.period.end - found.period.start) / interval_ms));
  return { interval_ms, delay_ms: arrivalOf(found.period, interval_ms, now).delay_ms, history };
}
