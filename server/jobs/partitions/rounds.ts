/** A divided run's rounds. The partitions write the ordinary results, and the run those that depend on all of them. */
import type { IntervalResult } from '../../../common/result';
import type { DataCounts } from '../../../common/run';
import { finalResults, interimResults } from '../../engine/division/tally';
import { fieldsRead } from '../../source/needs';
import { SourceFilling } from '../runs/faults';
import { countBucket, countRead, countTimes } from '../session/counts';
import { withRescales } from '../session/rescales';
import { requireWitness } from '../session/witness';
import type { Work } from '../session/work';
import type { DividedModel } from './divided_model';

export interface DividedRound {
  to: number;
  /** How far it may go instead, to finish a round that was begun before. */
  end: number;
  background: boolean;
  /** Anomalies of intervals that end by this time are not news. */
  tellAfter: number;
}

export async function scoreDivided(work: Work, model: DividedModel, round: DividedRound): Promise<void> {
  const { detector, progress, sink } = work;
  const { targets, counts } = progress;
  const { totals } = model.division;
  const begun = await model.exchange.leftOver(model.engine.cursor ?? round.to, targets);
  const { id, to } = begun && begun.to <= round.end ? begun : { id: undefined, to: round.to };
  // Asked beforehand as well, since the partitions learn what they read at once.
  await requireWitness(work, to, counts.latest_record_timestamp);
  const { background, tellAfter: tell_after } = round;
  const answers = await model.ask({ type: 'score', to, background, tell_after, targets }, id);
  const seen = { ...counts };
  for (const { earliest, latest } of answers.summaries) countTimes(seen, earliest, latest);
  await requireWitness(work, to, seen.latest_record_timestamp).catch(async (error) => {
    if (error instanceof SourceFilling) await model.exchange.withdraw();
    throw error;
  });
  const results = finalResults(
    model.conditions.config,
    answers.summaries.flatMap(({ tallies }) => tallies),
    totals,
  );
  progress.counts = seen;
  for (const { bucket } of results) {
    countRead(seen, bucket.event_count, fieldsRead(detector).length - 1);
    countBucket(seen, bucket);
  }
  progress.rescales = withRescales(progress.rescales, totals.normalization.pending.splice(0));
  model.accept(answers, to);
  sink.outrank(answers.token);
  sink.add(results, tell_after);
  await sink.drain();
  await sink.sweepInterim(to);
}

/** The results so far of the open intervals. The times of their documents are added to `counts`. */
export async function interimDivided(
  model: DividedModel,
  until: number,
  counts: DataCounts,
): Promise<IntervalResult[]> {
  const answers = await model.ask({ type: 'interim', until });
  for (const { earliest, latest } of answers.summaries) countTimes(counts, earliest, latest);
  model.accept(answers);
  const tallies = answers.summaries.flatMap((summary) => summary.tallies);
  return interimResults(model.conditions.config, tallies, model.division.totals);
}
