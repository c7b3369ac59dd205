import pLimit from 'p-limit';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { UserError } from '../../../common/errors';
import type { Preview, PreviewRequest } from '../../../common/preview';
import type { SeriesResult } from '../../../common/result';
import type { Store } from '../../store/store';
import { ruleContextOf } from '../rule_context';
import { fittingWorkers, memoryLimit } from '../scheduling/memory_limit';
import type { Seat, WorkerPool } from '../threads/worker_pool';

const AT_ONCE = Math.min(2, fittingWorkers(memoryLimit()));
const MOST_WAITING = 8;
const WEIGHT = 100;

/** Work that runs the engine for one request and stores nothing. It reads only through the caller's cluster. */
export class Previews {
  private readonly limit = pLimit(AT_ONCE);

  constructor(
    private readonly store: Store,
    private readonly pool: WorkerPool,
  ) {}

  async preview(config: DetectorConfig, cluster: Cluster, request: PreviewRequest): Promise<Preview> {
    const context = await ruleContextOf(this.store, config);
    return this.seated(cluster, ({ call, ticket }) => call('preview', { ticket, config, context, request }));
  }

  async scoreWindow(config: DetectorConfig, cluster: Cluster, end: number): Promise<SeriesResult[]> {
    const context = await ruleContextOf(this.store, config);
    return this.seated(cluster, ({ call, ticket }) =>
      call('scoreWindow', { ticket, config, context, request: end }),
    );
  }

  private async seated<T>(cluster: Cluster, work: (seat: Seat) => Promise<T>): Promise<T> {
    if (this.limit.pendingCount >= MOST_WAITING) {
      throw new UserError('Too many previews are running; try again in a few seconds', 429);
    }
    return this.limit(() => {
      const seat = this.pool.seat(() => cluster, WEIGHT);
      return work(seat).finally(seat.leave);
    });
  }
}
