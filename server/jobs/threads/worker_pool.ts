import { Worker } from 'node:worker_threads';
import { ClusterError, type Cluster } from '../../../common/cluster';
import { messageOf } from '../../../common/errors';
import { memoryLimit, oldGenerationMb, youngGenerationMb } from '../scheduling/memory_limit';
import { Channel } from './channel';
import type { MainCalls, RelayedRequest, Ticket, WorkerCalls, WorkerSettings } from './protocol';

export class WorkerCrash extends Error {
  constructor(cause: string) {
    super(`A worker thread ended unexpectedly: ${cause}`);
  }
}

/** The cluster that one request of a piece of work may go to. It throws to refuse the request. */
export type Access = (to: RelayedRequest['to']) => Cluster | Promise<Cluster>;

/** A place in one worker, for as long as a piece of work needs it. */
export interface Seat {
  ticket: Ticket;
  call: Channel<WorkerCalls>['call'];
  leave(): void;
}

interface Thread {
  worker: Worker;
  channel: Channel<WorkerCalls>;
  load: number;
}

async function bytesFrom(cluster: Cluster, { request }: RelayedRequest): Promise<Uint8Array> {
  if (cluster.requestBytes) return cluster.requestBytes(request);
  return new TextEncoder().encode(JSON.stringify(await cluster.request(request)));
}

/** Worker threads, started when first needed and replaced when they die. */
export class WorkerPool {
  private readonly threads = new Set<Thread>();
  private readonly access = new Map<Ticket, Access>();
  private lastTicket = 0;
  private closed = false;

  constructor(
    private readonly script: string,
    private readonly size: number,
    private readonly settings: WorkerSettings,
    private readonly memoryBudget: number = 0,
  ) {}

  /** `weight` is how much of a thread the work will take, against 1 for an idle detector. */
  seat(access: Access, weight: number): Seat {
    if (this.closed) throw new ClusterError('Driftwood is shutting down', 503);
    const thread = this.leastLoaded();
    const ticket = ++this.lastTicket;
    this.access.set(ticket, access);
    thread.load += weight;
    return {
      ticket,
      call: (method, argument) => thread.channel.call(method, argument),
      leave: () => {
        if (this.access.delete(ticket)) thread.load -= weight;
      },
    };
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.threads].map(({ worker }) => worker.terminate()));
  }

  private leastLoaded(): Thread {
    const [least] = [...this.threads].sort((a, b) => a.load - b.load);
    return least && (least.load === 0 || this.threads.size === this.size) ? least : this.spawn();
  }

  private spawn(): Thread {
    const resourceLimits = {
      maxYoungGenerationSizeMb: youngGenerationMb(memoryLimit(), this.size),
      maxOldGenerationSizeMb: oldGenerationMb(this.memoryBudget),
    };
    const worker = new Worker(this.script, { workerData: this.settings, resourceLimits });
    const calls: MainCalls = {
      relay: async (relayed) => {
        const access = this.access.get(relayed.ticket);
        if (!access) throw new ClusterError('The work was called off', 410);
        return bytesFrom(await access(relayed.to), relayed);
      },
    };
    const thread = { worker, channel: new Channel<WorkerCalls>(worker, calls), load: 0 };
    const bury = (cause: string): void => {
      this.threads.delete(thread);
      thread.channel.close(new WorkerCrash(cause));
    };
    worker.on('error', (error) => bury(messageOf(error)));
    worker.on('exit', (code) => bury(`exit code ${code}`));
    this.threads.add(thread);
    return thread;
  }
}
