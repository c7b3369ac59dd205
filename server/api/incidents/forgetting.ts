/** Making the models of an incident's detectors forget its period, and undoing that. */
import { covers } from '../../../common/access';
import type { TimeRange } from '../../../common/advice';
import type { Detector } from '../../../common/detector';
import { ConflictError, InputError, messageOf, UserError } from '../../../common/errors';
import { relearnedShare } from '../../../common/run';
import type { DetectorForgetting, Forgetting } from '../../../common/snapshot';
import { SourceError } from '../../jobs/runs/faults';
import { planForgetting, requirePossible } from '../../jobs/runs/forgetting';
import { ancestorsUntil } from '../../jobs/session/snapshots';
import { obstacleTo } from '../../jobs/snapshots/model_snapshots';
import { isActive, type StoredRun } from '../../store/stored_run';
import type { Context } from '../context';
import { requireChangeable } from './expectation';
import type { Seen } from './seen';

type Bounds = { from?: number; to?: number };

function spanOf(ranges: TimeRange[]): TimeRange {
  return {
    start: Math.min(...ranges.map(({ start }) => start)),
    end: Math.max(...ranges.map(({ end }) => end)),
  };
}

const overlap = (a: TimeRange, b: TimeRange): boolean => a.start < b.end && b.start < a.end;

function periodOf({ parts }: Seen, { from, to }: Bounds): TimeRange {
  const own = spanOf(parts);
  const period = { start: from ?? own.start, end: to ?? own.end };
  if (period.start >= period.end)
    throw new InputError(to === undefined ? 'from' : 'to', 'leaves no period; to must be after from');
  if (overlap(period, own)) return period;
  throw new InputError(
    period.start >= own.end ? 'from' : 'to',
    'leaves the incident out; choose a period that overlaps it',
  );
}

async function outlookOf(
  detector: Detector,
  run: StoredRun,
  period: TimeRange,
  context: Context,
): Promise<Partial<DetectorForgetting>> {
  const at = { store: context.store, source: context.caller, detector, run };
  try {
    const plan = await planForgetting(
      at,
      period,
      async (time) => (await ancestorsUntil(at, time))[0]?.part.cursor,
    );
    if (plan.way === 'unlearned') return plan;
    return { way: plan.way, since: plan.since, problem: obstacleTo(detector, run) };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { way: 'impossible', problem: `Its source cannot be read: ${messageOf(error)}` };
  }
}

/** What is forgotten of the incident, and what forgetting the period would do, for each of its detectors. */
export async function forgettingOf(seen: Seen, bounds: Bounds, context: Context): Promise<Forgetting> {
  const period = periodOf(seen, bounds);
  const detectors: DetectorForgetting[] = [];
  for (const detector of seen.detectors.values()) {
    const run = await context.store.runs.live(detector.id);
    const own = run?.forgotten?.filter((each) => overlap(each, spanOf(seen.parts))) ?? [];
    const mayChange = covers(context.catalog.rightTo(detector), 'change');
    detectors.push({
      detector_id: detector.id,
      name: detector.name,
      forgotten: own.length > 0 ? spanOf(own) : undefined,
      ...(run?.relearning && {
        progress: relearnedShare(run),
        error: isActive(run) ? run.error?.message : 'It goes on when the detector is next started.',
      }),
      ...(mayChange && (run ? await outlookOf(detector, run, period, context) : { way: 'unlearned' })),
    });
  }
  return { period, detectors };
}

/** Goes on past a detector that fails, so that the reply is an error only with the names of those left. */
async function forEach(
  chosen: DetectorForgetting[],
  context: Context,
  change: (detector: Detector, entry: DetectorForgetting) => Promise<void>,
): Promise<void> {
  const outcomes = await Promise.allSettled(
    chosen.map(async (entry) => change(await context.catalog.get(entry.detector_id, 'change'), entry)),
  );
  const failures = outcomes.flatMap((outcome, at) =>
    outcome.status === 'rejected' ? [{ ...chosen[at], cause: outcome.reason as unknown }] : [],
  );
  if (failures.length === 0) return;
  if (chosen.length === 1) throw failures[0].cause;
  const [{ cause }] = failures;
  const reasons = failures.map(({ name, cause }) => `${name}: ${messageOf(cause)}`).join('; ');
  throw new UserError(
    `Done for ${chosen.length - failures.length} of ${chosen.length} detectors. ${reasons}`,
    cause instanceof UserError ? cause.status : 503,
  );
}

/** For the detectors that the caller may change, and that can. */
export async function forgetPeriod(seen: Seen, bounds: Bounds, context: Context): Promise<Forgetting> {
  requireChangeable(seen, context);
  const { period, detectors } = await forgettingOf(seen, bounds, context);
  const learned = detectors.filter(({ way }) => way && way !== 'unlearned');
  const able = learned.filter(({ way, problem }) => way !== 'impossible' && !problem);
  if (able.length === 0) {
    const [first] = learned;
    if (first?.way && !first.problem) requirePossible(first, first.way);
    throw new ConflictError(
      first?.problem ?? 'No model that you may change has learned this period, so there is nothing to forget',
    );
  }
  await forEach(able, context, (detector) => context.jobs.snapshots.forget(detector, period));
  return forgettingOf(seen, bounds, context);
}

export async function undoForgetting(seen: Seen, context: Context): Promise<Forgetting> {
  requireChangeable(seen, context);
  const { detectors } = await forgettingOf(seen, {}, context);
  const chosen = detectors.filter(({ way, forgotten }) => way && forgotten);
  await forEach(chosen, context, (detector, { forgotten }) =>
    context.jobs.snapshots.forget(detector, forgotten as TimeRange, true),
  );
  return forgettingOf(seen, {}, context);
}
