import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import type { InstanceStats } from '../../../common/profile';
import type { Collection } from '../../store/store';

/** An instance's heartbeat. It renews all of the instance's leases at once. */
export interface Heartbeat {
  instance: string;
  expires_at: number;
  /** Where `pid` has a meaning. */
  machine: string;
  pid: number;
  stats: InstanceStats;
}

/** Containers can share a host name and still see different processes. */
function machineName(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

export class Instances {
  private readonly machine = machineName();
  private lastBeat = 0;

  constructor(
    private readonly heartbeats: Collection<Heartbeat>,
    readonly self: string,
    private readonly leaseMs: number,
  ) {}

  /** Until when the others take this instance for alive. */
  get expiresAt(): number {
    return this.lastBeat + this.leaseMs;
  }

  /** Writes a heartbeat, if a sixth of the lease has passed since the last. */
  async beat(stats: () => InstanceStats): Promise<void> {
    const now = Date.now();
    if (now - this.lastBeat < this.leaseMs / 6) return;
    const heartbeat = { instance: this.self, machine: this.machine, pid: process.pid, stats: stats() };
    await this.heartbeats.put(this.self, { ...heartbeat, expires_at: now + this.leaseMs });
    this.lastBeat = now;
  }

  async alive(): Promise<Heartbeat[]> {
    return (await this.heartbeats.list()).filter((heartbeat) => this.beats(heartbeat));
  }

  /** Read afresh, since a lease is about to be taken on the answer. */
  async isAlive(instance: string): Promise<boolean> {
    const heartbeat = await this.heartbeats.get(instance);
    return heartbeat !== undefined && this.beats(heartbeat);
  }

  async forgetDead(): Promise<void> {
    const isDead = (heartbeat: Heartbeat): boolean => !this.beats(heartbeat);
    for (const { instance } of (await this.heartbeats.list()).filter(isDead)) {
      await this.heartbeats.delete(instance, isDead);
    }
  }

  async leave(): Promise<void> {
    if (this.lastBeat > 0) await this.heartbeats.delete(this.self);
  }

  /** A process on this machine that has ended need not be waited for. */
  private beats({ expires_at, machine, pid }: Heartbeat): boolean {
    return expires_at > Date.now() && !(machine === this.machine && hasEnded(pid));
  }
}
