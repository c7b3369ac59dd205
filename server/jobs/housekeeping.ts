import { MINUTE, SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import type { Settings } from '../../common/settings';
import type { Logger } from '../host';
import { tidyResults } from '../store/retention';
import type { Store } from '../store/store';
import { deleteExpired, expireBelongings, type Expiry } from './expiry';
import type { Instances } from './scheduling/instances';
import { UpgradeMode } from './scheduling/upgrade_mode';

const PERIOD_MS = 10 * MINUTE;
/** Soon after a start too, for a server that is never up for long. */
const FIRST_AFTER_MS = 30 * SECOND;

/** Rolls result indices over and deletes what has expired. It is safe to do twice; one instance is enough. */
export class Housekeeping {
  private timer?: NodeJS.Timeout;
  private readonly period: number;

  constructor(
    private readonly store: Store,
    private readonly instances: Instances,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {
    this.period = Math.max(SECOND, Math.min(PERIOD_MS, settings.result_retention / 4));
  }

  start(after = Math.min(FIRST_AFTER_MS, this.period)): void {
    this.timer = setTimeout(() => {
      void this.tidy()
        .catch((error) => this.logger.warn(`Cannot tidy up what has expired: ${messageOf(error)}`))
        .then(() => this.timer && this.start(this.period));
    }, after);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** On a user's request. */
  deleteExpired(expiry: Expiry): Promise<void> {
    return deleteExpired(this.store, this.settings, expiry);
  }

  private async tidy(): Promise<void> {
    const [first] = await this.instances.alive();
    if (first && first.instance !== this.instances.self) return;
    if (await new UpgradeMode(this.store, this.instances).isOn()) return;
    await this.instances.forgetDead();
    await tidyResults(this.store, this.settings.result_retention, Date.now());
    await expireBelongings(this.store, await this.store.detectors.list());
  }
}
