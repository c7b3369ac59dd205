import { SECOND } from '../../../common/duration';
import type { Runs } from '../../store/runs';
import type { StoredRun } from '../../store/stored_run';
import { Alarm } from './alarm';

const FIRST_LOOK_MS = 50;

/** Waits for runs to change: told at once of this instance's commits, and looking for those of others. */
export class Watch {
  private readonly waiting = new Set<{ key: string; alarm: Alarm }>();

  constructor(private readonly runs: Runs) {}

  changed(key: string): void {
    for (const waiter of this.waiting) if (waiter.key === key) waiter.alarm.ring();
  }

  /** The run as last seen: when `holds` does, when it is gone, or when the time is up. */
  async until(
    key: string,
    holds: (run: StoredRun) => boolean,
    timeoutMs: number,
  ): Promise<StoredRun | undefined> {
    const waiter = { key, alarm: new Alarm() };
    const deadline = Date.now() + timeoutMs;
    this.waiting.add(waiter);
    try {
      for (let pause = FIRST_LOOK_MS; ; pause = Math.min(1.5 * pause, SECOND)) {
        const run = await this.runs.get(key);
        if (!run || holds(run) || Date.now() >= deadline) return run;
        await waiter.alarm.sleepUntil(Date.now() + pause);
      }
    } finally {
      this.waiting.delete(waiter);
    }
  }
}
