import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import { ConflictError } from '../../../common/errors';
import type { Feed } from '../../../common/run';
import type { Collection, Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import type { Control } from './control';
import { closed, newRun, started } from './transitions';

/** A detector's older tasks are forgotten. Their results stay until they expire. */
const TASKS_KEPT = 10;

/** Names a detector's latest task. Writing it is what makes two starts at once end in one task. */
interface LatestTask {
  task_id: string;
  time: number;
}

/** Historical analyses: one at a time for a detector. */
export class Tasks {
  private readonly latest: Collection<LatestTask>;

  constructor(
    private readonly store: Store,
    private readonly control: Control,
  ) {
    this.latest = store.collection('latest_task');
  }

  async start(detector: Detector, range: Required<Feed>, by?: string): Promise<StoredRun> {
    const run = started(newRun(detector, 'historical'), detector, range, by);
    const seen = await this.latest.get(detector.id);
    const previous = seen && (await this.store.runs.get(seen.task_id));
    const busy = previous ? previous.open : seen !== undefined && seen.time > Date.now() - MINUTE;
    await this.latest.update(detector.id, (current) => {
      if (!busy && current?.task_id === seen?.task_id) return { task_id: run.task_id, time: Date.now() };
      throw new ConflictError(
        `A historical analysis of ${detector.name} is under way; stop it, or let it finish`,
      );
    });
    if (seen) await this.store.runs.update(seen.task_id, (older) => older && { ...older, latest: false });
    for (const { task_id } of (await this.store.runs.historical(detector.id)).slice(TASKS_KEPT - 1)) {
      await this.store.runs.delete(task_id);
    }
    await this.control.change(run.task_id, () => run);
    return run;
  }

  async stop(detector: Detector, by?: string): Promise<StoredRun | undefined> {
    const key = (await this.latest.get(detector.id))?.task_id;
    const stopped =
      key && (await this.control.change(key, (run) => (run?.open ? closed(run, 'STOPPED', by) : undefined)));
    return stopped ? ((await this.control.untilReleased(key)) ?? stopped) : undefined;
  }

  async remove(detector: Detector): Promise<void> {
    await this.stop(detector);
    for (const { task_id } of await this.store.runs.historical(detector.id))
      await this.store.runs.delete(task_id);
    await this.latest.delete(detector.id);
  }
}
