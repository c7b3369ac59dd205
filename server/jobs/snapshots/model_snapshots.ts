import type { TimeRange } from '../../../common/advice';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import { ConflictError, NotFoundError } from '../../../common/errors';
import { EMPTY, type SnapshotChange } from '../../../common/snapshot';
import type { StoredSnapshot } from '../../store/snapshots';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import type { Correlation } from '../correlation';
import type { Control } from '../runs/control';
import { modelKey } from '../session/conditions';
import { finishRemoval } from './removal';
import type { Upgrades, UpgradeStatus } from './upgrades';

const INCIDENTS_WAIT_MS = 15 * SECOND;

/** Why the detector cannot go back to the snapshot. */
export function problemOf(detector: Detector, { model_key, damage }: StoredSnapshot): string | undefined {
  return model_key === modelKey(detector) ? damage : 'It was taken under other settings.';
}

/** Why the run cannot go back at all just now. */
export function obstacleTo(detector: Detector, run: StoredRun): string | undefined {
  if (run.open && !run.feed && run.checkpoint?.input === 'letters')
    return `${detector.name} is open for posted documents; close it first`;
  if (run.model_key === undefined || run.model_key === modelKey(detector)) return undefined;
  return `The settings of ${detector.name} have changed, so its model is trained anew; start it first`;
}

function requireNoObstacle(detector: Detector, run: StoredRun): void {
  const obstacle = obstacleTo(detector, run);
  if (obstacle) throw new ConflictError(obstacle);
}

/** What users do with the snapshots of a detector's live model. An id is a snapshot's number, as text. */
export class ModelSnapshots {
  constructor(
    private readonly store: Store,
    private readonly control: Control,
    private readonly correlation: Correlation,
    readonly upgrades: Upgrades,
  ) {}

  /** The newest first. */
  async list(detector: Detector): Promise<{ snapshots: StoredSnapshot[]; active?: number }> {
    const run = await this.store.runs.live(detector.id);
    return { snapshots: await this.store.snapshots.of(run), active: run?.lineage?.active?.number };
  }

  /** Of an open detector. */
  async take(detector: Detector, change: SnapshotChange): Promise<StoredSnapshot> {
    const { snapshot } = await this.control.ask(detector, { type: 'snapshot', ...change }, (run) => {
      if (run.cursor === undefined) throw new ConflictError(`${detector.name} has learned nothing yet`);
    });
    return (await this.find(detector, String(snapshot))).snapshot;
  }

  async update(
    detector: Detector,
    id: string,
    { description, retain }: SnapshotChange,
  ): Promise<StoredSnapshot> {
    const { snapshot } = await this.find(detector, id);
    const changed = await this.store.snapshots.amend(snapshot, (current) => ({
      description: description ?? current.description,
      retain: retain ?? current.retain,
    }));
    if (changed && !changed.deleted) return changed;
    throw noSnapshot(detector, id);
  }

  async delete(detector: Detector, id: string): Promise<void> {
    const snapshot = await this.findInactive(detector, id, 'deleted');
    const marked = await this.store.snapshots.amend(snapshot, () => ({ deleted: true }));
    // What cannot be finished now is left to housekeeping, unless the snapshot has just become the active one.
    if (marked && !(await finishRemoval(this.store, marked)))
      await this.findInactive(detector, id, 'deleted').catch((error) => {
        if (!(error instanceof NotFoundError)) throw error;
      });
  }

  async upgrade(detector: Detector, id: string): Promise<{ outcome: Promise<UpgradeStatus> }> {
    return this.upgrades.start(await this.findInactive(detector, id, 'upgraded'));
  }

  /** Gives the snapshot, unless it is `empty`. With `deletes`, the later results go and their period is read again. */
  async revert(detector: Detector, id: string, deletes: boolean): Promise<StoredSnapshot | undefined> {
    const snapshot = id === EMPTY ? undefined : (await this.find(detector, id)).snapshot;
    if (!snapshot && !(await this.store.runs.live(detector.id))) return undefined;
    const problem = snapshot && problemOf(detector, snapshot);
    if (problem) throw new ConflictError(`${detector.name} cannot go back to the snapshot ${id}. ${problem}`);
    if (snapshot) await this.upgrades.requireNone(snapshot);
    await this.control.rewind(detector, { type: 'revert', snapshot: snapshot?.number, deletes }, (run) =>
      requireNoObstacle(detector, run),
    );
    if (deletes) await this.correlation.caughtUp(detector, INCIDENTS_WAIT_MS).catch(() => undefined);
    return snapshot;
  }

  /** Resolves once the model has gone back. It then learns again what followed, whether or not it is running. */
  forget(detector: Detector, period: TimeRange, undoes?: boolean): Promise<void> {
    return this.control.rewind(detector, { type: 'forget', period, undoes }, (run) =>
      requireNoObstacle(detector, run),
    );
  }

  private async find(
    detector: Detector,
    id: string,
  ): Promise<{ snapshot: StoredSnapshot; isActive: boolean }> {
    const run = await this.store.runs.live(detector.id);
    const snapshot = /^[1-9]\d*$/.test(id) ? await this.store.snapshots.get(run, Number(id)) : undefined;
    if (!snapshot) throw noSnapshot(detector, id);
    return { snapshot, isActive: snapshot.number === run?.lineage?.active?.number };
  }

  private async findInactive(detector: Detector, id: string, done: string): Promise<StoredSnapshot> {
    const { snapshot, isActive } = await this.find(detector, id);
    if (!isActive) return snapshot;
    throw new ConflictError(
      `The snapshot ${id} is the active one of ${detector.name}, and cannot be ${done}; wait for a later one, or revert to another`,
    );
  }
}

export function noSnapshot(detector: Detector, id: string): Error {
  return new NotFoundError(`No model snapshot with id [${id}] exists for [${detector.id}]`);
}
