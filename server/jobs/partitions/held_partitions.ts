import { SECOND } from '../../../common/duration';
import { partitionId, type StoredPartition } from '../../store/partitions';
import type { Instances } from '../scheduling/instances';
import { PartitionRunner, type PartitionSurroundings } from './partition_runner';

/** A partition that those with room have not taken by then goes to any instance, since its run waits for it. */
const UNWANTED_MS = 5 * SECOND;
const CLAIMS_A_POLL = 16;

/** Takes this instance's share of the partitions, and gives each to a `PartitionRunner`. */
export class HeldPartitions {
  private readonly byId = new Map<string, PartitionRunner>();
  private freeSince = new Map<string, number>();

  constructor(
    private readonly instances: Instances,
    private readonly around: PartitionSurroundings,
  ) {}

  get runners(): PartitionRunner[] {
    return [...this.byId.values()];
  }

  /** The partitions of a run that is not `wanted` are given up. */
  async balance(alive: Set<string>, wanted: (run: string) => boolean): Promise<void> {
    const { self } = this.instances;
    for (const runner of this.runners) if (!wanted(runner.partition.run)) runner.leave();
    const all = (await this.around.store.partitions.list()).filter(({ run }) => wanted(run));
    const share = Math.ceil(all.length / alive.size);
    const isFree = ({ lease }: StoredPartition): boolean =>
      !lease || lease.instance === self || !alive.has(lease.instance);
    const free = all.filter((partition) => isFree(partition) && !this.byId.has(partitionId(partition)));
    const now = Date.now();
    this.freeSince = new Map(free.map(partitionId).map((id) => [id, this.freeSince.get(id) ?? now]));
    const listed = new Set(all.map(partitionId));
    const held = (): PartitionRunner[] =>
      this.runners.filter(({ id, isLeaving }) => listed.has(id) && !isLeaving);
    for (const partition of free.slice(0, CLAIMS_A_POLL)) {
      const isUnwanted = now - (this.freeSince.get(partitionId(partition)) ?? now) >= UNWANTED_MS;
      if (held().length < share || isUnwanted || partition.lease?.instance === self)
        await this.claim(partition);
    }
    // Only once the last hand-over has been taken up, so that none is given to an instance that is dying.
    if (free.length === 0) for (const runner of held().slice(share)) runner.leave();
  }

  /** After a lapse of the heartbeat, lets go of those that another instance has taken. */
  async confirm(): Promise<void> {
    const { runners } = this;
    const stored = await this.around.store.partitions.getAll(runners.map(({ id }) => id));
    runners.forEach((runner, r) => {
      if (stored[r]?.lease?.token !== runner.partition.lease?.token) runner.abandon();
    });
  }

  async handOver(): Promise<void> {
    for (const runner of this.runners) runner.leave();
    await Promise.all(this.runners.map(({ done }) => done));
  }

  private async claim(seen: StoredPartition): Promise<void> {
    const { self } = this.instances;
    const [id, from] = [partitionId(seen), seen.lease?.instance];
    if (from && from !== self && (await this.instances.isAlive(from))) return;
    const partition = await this.around.store.partitions.update(id, (current) => {
      if (!current || current.lease?.instance !== from) return undefined;
      const token = Math.max((current.lease?.token ?? 0) + 1, Date.now());
      return { ...current, writing: undefined, lease: { instance: self, token } };
    });
    if (!partition) return;
    const runner = new PartitionRunner(id, partition, this.around);
    this.byId.set(id, runner);
    void runner.done.then(() => this.byId.delete(id));
  }
}
