import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../../common/errors';
import type { Diagnosis } from '../../../common/profile';
import type { Collection, Store } from '../../store/store';
import type { Instances } from './instances';

const ID = 'upgrade';
const LOOK_EVERY_MS = 100;

export const HALTED: Diagnosis = {
  kind: 'failing',
  problem: 'Upgrade mode is on, which halts all detectors.',
  remedy: 'Turn it off with POST /_ml/set_upgrade_mode?enabled=false. The detector then catches up.',
};

/** While it is on, no instance works on an open run, and none is opened. Runs can still be closed. */
export class UpgradeMode {
  private readonly modes: Collection<{ since: number }>;

  constructor(
    private readonly store: Store,
    private readonly instances: Instances,
  ) {
    this.modes = store.collection('mode');
  }

  async isOn(): Promise<boolean> {
    return (await this.modes.get(ID)) !== undefined;
  }

  async requireOff(): Promise<void> {
    if (await this.isOn()) throw new UserError(`${HALTED.problem} ${HALTED.remedy}`, 429);
  }

  /** Turning it on resolves once every run has been let go. */
  async set(on: boolean, timeoutMs: number): Promise<void> {
    if (!on) return void (await this.modes.delete(ID));
    await this.modes.create(ID, { since: Date.now() });
    for (const deadline = Date.now() + timeoutMs; await this.isAtWork(); await sleep(LOOK_EVERY_MS)) {
      if (Date.now() >= deadline)
        throw new UserError('Upgrade mode is on, but some detectors are still being saved; ask again', 408);
    }
  }

  private async isAtWork(): Promise<boolean> {
    const [runs, alive] = await Promise.all([this.store.runs.active(), this.instances.alive()]);
    return runs.some(({ instance }) => alive.some((each) => each.instance === instance));
  }
}
