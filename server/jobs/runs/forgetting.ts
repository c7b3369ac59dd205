/** How a model can forget a period. A route asks so as to say it beforehand, and the runner so as to do it. */
import type { TimeRange } from '../../../common/advice';
import type { Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { ConflictError } from '../../../common/errors';
import type { ForgettingWay } from '../../../common/snapshot';
import { nextDocumentTime } from '../../source/advice/probes';
import type { StoredRun } from '../../store/stored_run';
import { fromSource, unlessMissing } from './faults';
import { trainingSpan } from './spans';

export type ForgettingPlan =
  | { way: 'unlearned' }
  | {
      way: Exclude<ForgettingWay, 'unlearned'>;
      /** In whole intervals, within what the model has seen. */
      period: TimeRange;
      /** Where the model goes back to, or is trained from. */
      since: number;
      cursor: number;
    };

interface Case {
  source: Cluster;
  detector: Detector;
  run: StoredRun;
}

/** `snapshotUntil` gives the cursor of the last snapshot that has learned nothing past a time. */
export async function planForgetting(
  { source, detector, run }: Case,
  asked: TimeRange,
  snapshotUntil: (time: number) => Promise<number | undefined>,
): Promise<ForgettingPlan> {
  const { interval_ms: interval } = detector;
  const { origin, cursor } = run;
  if (origin === undefined || cursor === undefined) return { way: 'unlearned' };
  const period = {
    start: Math.max(origin, intervalStart(asked.start, interval)),
    end: Math.min(cursor, intervalStart(asked.end + interval - 1, interval)),
  };
  if (period.start >= period.end) return { way: 'unlearned' };
  const saved = await snapshotUntil(period.start);
  const firstDocument = async (): Promise<number | undefined> => {
    const from =
      saved ?? Math.max(origin, period.start - (await trainingSpan(source, detector, period.start)));
    return nextDocumentTime(source, detector.source, from);
  };
  const reads = detector.source.indices.length > 0 && run.checkpoint?.input === 'feed';
  const first = reads ? await unlessMissing(fromSource(firstDocument())) : undefined;
  const isThere = first !== undefined && first < cursor;
  if (saved !== undefined) return { way: isThere ? 'relearn' : 'roll_back', period, since: saved, cursor };
  if (!isThere) return { way: 'impossible', period, since: origin, cursor };
  return { way: 'retrain', period, since: intervalStart(first, interval), cursor };
}

export function requirePossible(
  { name }: Pick<Detector, 'name'>,
  way: ForgettingWay,
  undoes?: boolean,
): void {
  if (undoes && (way === 'roll_back' || way === 'impossible')) {
    throw new ConflictError(
      `The documents of this period are gone, so ${name} cannot learn it again; revert to a snapshot that has it`,
    );
  }
  if (way !== 'impossible') return;
  throw new ConflictError(
    `${name} has no snapshot from before this period, and its documents are gone; revert to "empty" to forget everything`,
  );
}
