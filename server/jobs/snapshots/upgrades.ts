import { version } from '../../../package.json';
import { ConflictError, messageOf } from '../../../common/errors';
import type { SnapshotPart, StoredSnapshot } from '../../store/snapshots';
import type { Store } from '../../store/store';
import type { Instances } from '../scheduling/instances';
import type { WorkerPool } from '../threads/worker_pool';
import { checkpointsOf, finishRemoval } from './removal';

/** As much of a thread as a historical analysis. */
const WEIGHT = 1000;

export interface UpgradeStatus {
  instance: string;
  /** Absent while it is under way. */
  error?: string;
}

/** Rewrites snapshots in today's format. A snapshot stays as it was until all of it is rewritten. */
export class Upgrades {
  constructor(
    private readonly store: Store,
    private readonly pool: WorkerPool,
    private readonly instances: Instances,
    private readonly beat: () => Promise<void>,
  ) {}

  /** Undefined if none is under way, and the last has not failed. */
  async statusOf({ upgrade }: StoredSnapshot): Promise<UpgradeStatus | undefined> {
    if (!upgrade) return undefined;
    const { instance, error } = upgrade;
    const isCutOff = !error && !(await this.instances.isAlive(instance));
    return { instance, error: isCutOff ? 'The instance ended during the upgrade; start it again.' : error };
  }

  async requireNone(snapshot: StoredSnapshot): Promise<void> {
    const status = await this.statusOf(snapshot);
    if (status && !status.error) throw underWay(snapshot);
  }

  /** Resolves once it is noted. `outcome` never rejects. */
  async start(snapshot: StoredSnapshot): Promise<{ outcome: Promise<UpgradeStatus> }> {
    const { store } = this;
    await this.requireNone(snapshot);
    await this.beat();
    const upgrade = {
      instance: this.instances.self,
      owner: `upgrade:${snapshot.detector_id}:${snapshot.number}:${Date.now()}`,
    };
    if (snapshot.upgrade) await store.blobs.deleteOf({ run: snapshot.upgrade.owner });
    await store.snapshots.amend(snapshot, (current) => {
      if (current.upgrade?.owner !== snapshot.upgrade?.owner) throw underWay(snapshot);
      return { upgrade };
    });
    const fail = async (cause: unknown): Promise<UpgradeStatus> => {
      const failed = { ...upgrade, error: messageOf(cause) };
      await store.snapshots
        .amend(snapshot, (current) => (current.upgrade?.owner === upgrade.owner ? { upgrade: failed } : {}))
        .catch(() => undefined);
      return failed;
    };
    return { outcome: this.rewrite(snapshot, upgrade.owner).then(() => upgrade, fail) };
  }

  private async rewrite(snapshot: StoredSnapshot, owner: string): Promise<void> {
    const { store } = this;
    const { call, ticket, leave } = this.pool.seat(() => this.beat().then(() => store.cluster), WEIGHT);
    const parts: SnapshotPart[] = await call('upgrade', { ticket, snapshot, owner }).finally(leave);
    const kept = checkpointsOf({ parts });
    const upgraded = await store.snapshots.amend(snapshot, (current) => {
      if (current.upgrade?.owner !== owner || current.deleted)
        throw new Error('The snapshot was changed meanwhile.');
      const replaced = [
        ...(current.replaced ?? []),
        ...checkpointsOf(current).filter((key) => !kept.includes(key)),
      ];
      return { parts, version, replaced, upgrade: undefined, damage: undefined };
    });
    await (upgraded ? finishRemoval(store, upgraded) : store.blobs.deleteOf({ run: owner }));
  }
}

function underWay({ number }: StoredSnapshot): Error {
  return new ConflictError(`The snapshot ${number} is being upgraded; wait for that`);
}
