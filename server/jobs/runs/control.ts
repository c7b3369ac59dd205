import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import { ConflictError, UserError } from '../../../common/errors';
import { liveKey } from '../../store/runs';
import type { Store } from '../../store/store';
import {
  isActive,
  type Answer,
  type Forget,
  type Request,
  type Revert,
  type StoredRun,
} from '../../store/stored_run';
import type { Scheduler } from '../scheduling/scheduler';
import type { UpgradeMode } from '../scheduling/upgrade_mode';
import type { Watch } from '../scheduling/watch';
import { withRequest } from './transitions';

/** Longer than a lease, so that a dead runner is outwaited, and shorter than the host's idle time-out. */
const CLOSE_WAIT_MS = 1.5 * MINUTE;
const ANSWER_WAIT_MS = 10 * MINUTE;

/** Changes runs on a user's behalf. It goes through the state index, so any instance can do it. */
export class Control {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly watch: Watch,
    private readonly upgradeMode?: UpgradeMode,
  ) {}

  /** The changed run, or undefined if `change` left it alone. */
  async change(
    key: string,
    change: (current: StoredRun | undefined) => StoredRun | undefined,
  ): Promise<StoredRun | undefined> {
    const run = await this.store.runs.update(key, change);
    if (run) await this.scheduler.attend(key, run);
    return run;
  }

  /** Waits until the runner of a closed run has let go, which is when its results are all searchable. */
  untilReleased(key: string): Promise<StoredRun | undefined> {
    return this.watch.until(key, (run) => run.open || !isActive(run), CLOSE_WAIT_MS);
  }

  /** Has the runner of the live run answer a request. `check` throws if the run's state forbids it. */
  async ask(
    detector: Detector,
    request: Request,
    check: (run: StoredRun) => void,
    timeoutMs = ANSWER_WAIT_MS,
  ): Promise<Answer> {
    return this.send(
      detector,
      (run) => {
        requireOpen(detector, run);
        check(run);
        return withRequest(run, request);
      },
      timeoutMs,
    );
  }

  /** The same for a request that a closed run takes too. Resolves once its results are in line, or the wait is over. */
  async rewind(detector: Detector, request: Revert | Forget, check: (run: StoredRun) => void): Promise<void> {
    await this.send(detector, (run) => {
      if (!run) throw new ConflictError(`${detector.name} has no model; start it first`);
      check(run);
      return { ...withRequest(run, request), ...(!run.open && { closing: 'orderly', error: undefined }) };
    });
    // Learning again may take long, and goes on after the answer.
    const isDone = (run: StoredRun): boolean =>
      !isActive(run) || (run.void_after === undefined && (run.open || run.relearning !== undefined));
    const run = await this.watch.until(liveKey(detector.id), isDone, CLOSE_WAIT_MS);
    if (run?.void_after === undefined) return;
    const when = isActive(run) ? 'are still being deleted' : 'will be deleted when it is next opened';
    throw new UserError(
      `${detector.name} was reverted, and its later results ${when}. ${run.error?.message ?? ''}`.trim(),
      503,
    );
  }

  private async send(
    detector: Detector,
    queue: (run: StoredRun | undefined) => StoredRun,
    timeoutMs = ANSWER_WAIT_MS,
  ): Promise<Answer> {
    await this.upgradeMode?.requireOff();
    const key = liveKey(detector.id);
    const sent = await this.change(key, queue);
    const requestIn = (run?: StoredRun): { outcome?: Answer } | undefined =>
      run?.letters.find(({ number }) => number === sent?.last_letter);
    const queued = requestIn(
      await this.watch.until(key, (run) => !requestIn(run) || !!requestIn(run)?.outcome, timeoutMs),
    );
    if (!queued) throw new ConflictError(`${detector.name} was reset or deleted before it could answer`);
    if (!queued.outcome) {
      throw new UserError(
        `${detector.name} has not answered yet. The request is stored: do not send it again`,
        408,
      );
    }
    const { refusal } = queued.outcome;
    if (refusal) throw new UserError(refusal.message, refusal.status, refusal.type);
    return queued.outcome;
  }
}

export function requireOpen(detector: Detector, run: StoredRun | undefined): asserts run is StoredRun {
  if (!run?.open) throw new ConflictError(`${detector.name} is not open; open it first`);
}
