/** A run's side of its partitions' documents: it writes an order into each, and waits for the outcomes. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { ClusterError } from '../../../common/cluster';
import { SECOND } from '../../../common/duration';
import { CheckpointError } from '../../engine/state/bytes';
import {
  partitionIds,
  type Division,
  type Order,
  type Outcome,
  type Slot,
  type StoredPartition,
} from '../../store/partitions';
import { keyOf } from '../../store/runs';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import { RelayedFault } from '../runs/faults';
import { decodeSummary, type Summary } from './summary';

const PAUSE_MS = { least: 15, most: 250 };

/** The source cannot be read in ranges after all. The message says why. */
export class Misfit extends Error {}

/** A partition has lost its models before it had written all of a staged checkpoint. */
export class CheckpointLost extends Error {
  constructor() {
    super('A partition changed hands while its checkpoint was being written');
  }
}

/** An order for all partitions. Each is given its own part of the checkpoint. */
export type Request = Omit<Order, 'id' | 'token' | 'base'> & { documents: number };

export interface Answers {
  summaries: Summary[];
  /** Their blobs. */
  keys: string[];
  /** The highest that a result was written under. */
  token: number;
}

function pause(began: number): Promise<void> {
  return sleep(Math.min(Math.max((Date.now() - began) / 20, PAUSE_MS.least), PAUSE_MS.most));
}

function leaseLost(): ClusterError {
  return new ClusterError('Another instance has taken the detector over', 503);
}

export class Exchange {
  private readonly ids: string[];

  constructor(
    private readonly store: Store,
    private readonly run: StoredRun,
    private readonly division: Division,
  ) {
    this.ids = partitionIds(run.detector_id, division);
  }

  /** Throws what the first partition that failed has met, but only once none is at work any more. */
  async ask(request: Request, id: string = randomBytes(9).toString('base64url')): Promise<Answers> {
    const slot = request.errand.type === 'entity' ? 'question' : 'work';
    const send = (index: number): Promise<void> => this.send(slot, index, this.orderFor(index, id, request));
    await Promise.all(this.ids.map((_, index) => send(index)));
    const outcomes = await this.outcomesOf(slot, id, send);
    for (const outcome of outcomes) {
      if ('misfit' in outcome) throw new Misfit(outcome.misfit);
      if ('damage' in outcome) throw new CheckpointError(outcome.damage);
    }
    const done = outcomes.map((outcome) => {
      if ('fault' in outcome) throw new RelayedFault(outcome.fault);
      return outcome as Extract<Outcome, { summary: string }>;
    });
    const keys = done.map(({ summary }) => summary);
    const blobs = await this.store.blobs.get(keys);
    // An earlier runner has used them up, and ended before its commit.
    if (!blobs.every((bytes) => bytes !== undefined)) return this.ask(request);
    return { summaries: blobs.map(decodeSummary), keys, token: Math.max(...done.map(({ token }) => token)) };
  }

  /**
   * The order to score from `from` that a failed step or an earlier runner has left. Taking it up spares the
   * partitions that have carried it out a replay.
   */
  async leftOver(
    from: number,
    targets: Record<string, string>,
  ): Promise<{ id: string; to: number } | undefined> {
    for (const [index, partition] of (await this.store.partitions.getAll(this.ids)).entries()) {
      const order = partition?.work?.order;
      if (order?.errand.type !== 'score' || order.from !== from) continue;
      if (
        order.base.key === this.division.saved.parts[index] &&
        isDeepStrictEqual(order.errand.targets, targets)
      )
        return { id: order.id, to: order.errand.to };
    }
    return undefined;
  }

  /** Resolves once each partition has written its part of a staged checkpoint, or that is no longer `wanted`. */
  async untilWritten(parts: string[], wanted: () => boolean): Promise<void> {
    for (const began = Date.now(); wanted(); await pause(began)) {
      const partitions = await this.store.partitions.getAll(this.ids);
      const unwritten = parts.flatMap((key, p) => (partitions[p]?.written === key ? [] : [p]));
      if (unwritten.length === 0) return;
      if (unwritten.some((p) => partitions[p]?.writing !== parts[p])) throw new CheckpointLost();
    }
  }

  /** Makes sure that the outcomes of the last order are never used. */
  async withdraw(): Promise<void> {
    for (const id of this.ids) {
      await this.store.partitions.update(id, (current) =>
        current?.work && current.work.order.token <= this.run.token
          ? { ...current, work: undefined }
          : undefined,
      );
    }
  }

  private orderFor(index: number, id: string, { documents, ...request }: Request): Order {
    const { parts, cursor } = this.division.saved;
    return { ...request, id, token: this.run.token, base: { key: parts[index], cursor, documents } };
  }

  /** An order that is there already stays, unless it has failed. */
  private async send(slot: Slot, index: number, order: Order): Promise<void> {
    const { run, division } = this;
    const fresh = { detector_id: run.detector_id, run: keyOf(run), division: division.id, index };
    await this.store.partitions.update(
      this.ids[index],
      (current: StoredPartition = fresh) => {
        const { order: earlier, outcome } = current[slot] ?? {};
        if (earlier && earlier.token > order.token) throw leaseLost();
        const stands = earlier?.id === order.id && (!outcome || 'summary' in outcome);
        return stands ? undefined : { ...current, [slot]: { order } };
      },
      ({ lease }) => !lease,
    );
  }

  private async outcomesOf(
    slot: Slot,
    id: string,
    send: (index: number) => Promise<void>,
  ): Promise<Outcome[]> {
    const began = Date.now();
    for (let checkedAt = began; ;) {
      await pause(began);
      const slots = (await this.store.partitions.getAll(this.ids)).map((partition) => partition?.[slot]);
      const outcomes = slots.flatMap((each) => (each?.order.id === id ? (each.outcome ?? []) : []));
      if (outcomes.length === slots.length) return outcomes;
      if (Date.now() - checkedAt < SECOND) continue;
      const key = keyOf(this.run);
      const standing = (await this.store.runs.standings([key])).get(key);
      if (standing?.lease?.token !== this.run.lease?.token) throw leaseLost();
      for (const [index, each] of slots.entries()) if (each?.order.id !== id) await send(index);
      checkedAt = Date.now();
    }
  }
}
