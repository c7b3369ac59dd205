import type { Scored, StoredBucket, StoredInfluencer, StoredSeries } from '../../../common/result';
import { normalizedScore, type Rescale } from '../../../common/score';
import { all, IS_INTERIM, not } from '../../store/queries';
import type { Work } from './work';

/** Adds rescales to those that wait. A later one replaces an earlier one where they overlap. */
export function withRescales(waiting: Rescale[], added: Rescale[]): Rescale[] {
  return added.reduce(
    (earlier, later) => [
      ...earlier
        .flatMap((each) => [
          { ...each, to: Math.min(each.to, later.from) },
          { ...each, from: Math.max(each.from, later.to) },
        ])
        .filter(({ from, to }) => from < to),
      later,
    ],
    waiting,
  );
}

/** Brings stored scores in line with the worst anomalies seen since, and leaves all results searchable. */
export async function settleResults({ store, detector, run, progress, sink }: Work): Promise<void> {
  const { rescales } = progress;
  await store.results.refresh(detector);
  if (rescales.length === 0) return;
  const scope = { detectors: [detector], taskId: run.kind === 'historical' ? run.task_id : null };
  const span = {
    gte: Math.min(...rescales.map(({ from }) => from)),
    lt: Math.max(...rescales.map(({ to }) => to)),
  };
  const scored = (field: string): Record<string, unknown> =>
    all({ range: { data_start_time: span } }, { range: { [field]: { gt: 0 } } }, not(IS_INTERIM));
  const scoreAt = (time: number, { probability, score }: Scored): number => {
    const rescale = rescales.find(({ from, to }) => from <= time && time < to);
    return rescale ? normalizedScore(probability, rescale.normalizer) : score;
  };
  for (const kind of detector.results.flatten ? (['series', 'flattened'] as const) : (['series'] as const)) {
    await store.results.amend<StoredSeries>(
      { ...scope, kind },
      scored('record.score'),
      ({ record, data_start_time }) => {
        const score = record && scoreAt(data_start_time, record);
        return score === record?.score ? undefined : { record: { score } };
      },
    );
  }
  await store.results.amend<StoredBucket | StoredInfluencer>(
    { ...scope, kind: 'buckets' },
    scored('score'),
    (result) => {
      const score = scoreAt(result.data_start_time, result);
      if (score === result.score) return undefined;
      if (result.result_type === 'influencer') return { score };
      const rescaled = result.bucket_influencers.map((each) => ({
        ...each,
        score: scoreAt(result.data_start_time, each),
      }));
      return { score, bucket_influencers: rescaled };
    },
  );
  sink.touch(span.gte);
  progress.rescales = [];
  await store.results.refresh(detector);
}
