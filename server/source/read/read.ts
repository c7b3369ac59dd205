import { setImmediate } from 'node:timers/promises';
import type { TimeRange } from '../../../common/advice';
import { ClusterError, type Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import type { Row } from '../../../common/row';
import type { Sightings } from '../../../common/source';
import { FieldWatch } from '../access/field_watch';
import { isSecured } from '../access/presence';
import { addTokens } from './analyze';
import { planOf, type Plan, type PlanName } from './plan';
import { Searcher } from '../searcher';

export interface Page {
  /** In time order. A pushed-down row's time is the start of its interval. */
  rows: Row[];
  /** Every row before this time has now been given. */
  completeUntil: number;
  /** Times of documents: over all pages of a range, the least and the greatest are its first and last. */
  earliest?: number;
  latest?: number;
  warnings: string[];
}

/** New indices may map a field differently. */
const PLAN_LIFE_MS = 10 * MINUTE;

/** Reads a detector's rows from its indices. It remembers mappings and the data's density between reads. */
export class RowReader {
  private readonly searcher: Searcher;
  readonly fields: FieldWatch;
  private current?: { plan: Plan; expires: number };

  constructor(
    cluster: Cluster,
    private readonly config: DetectorConfig,
    /** `raw` reads each document even where OpenSearch could aggregate them. `sightings` are an earlier reader's. */
    private readonly options: { raw?: boolean; sightings?: Sightings } = {},
  ) {
    this.searcher = new Searcher(cluster, config.source);
    this.fields = new FieldWatch(this.searcher, config, options.sightings);
  }

  get searches(): number {
    return this.searcher.searches;
  }

  get searchMs(): number {
    return this.searcher.searchMs;
  }

  async plan(): Promise<PlanName> {
    return (await this.currentPlan()).name;
  }

  /** The next page is fetched while the caller works on the last. */
  async *read(range: TimeRange): AsyncGenerator<Page> {
    const pages = this.pages(range);
    try {
      for (let next = await pages.next(); !next.done;) {
        const following = pages.next();
        following.catch(() => undefined);
        // Lets the request leave before the caller takes the thread.
        await setImmediate();
        yield next.value;
        next = await following;
      }
    } finally {
      pages.return(undefined).catch(() => undefined);
    }
  }

  private async currentPlan(): Promise<Plan> {
    if (!this.current || this.current.expires <= Date.now()) {
      // Both answers are kept, so that a read takes no request but its search.
      const [plan] = await Promise.all([
        planOf(this.searcher, this.config, this.options.raw ?? false),
        isSecured(this.searcher.cluster),
      ]);
      this.current = { plan, expires: plan.settled ? Date.now() + PLAN_LIFE_MS : 0 };
    }
    return this.current.plan;
  }

  private async *pages(range: TimeRange): AsyncGenerator<Page> {
    try {
      for await (const { items: rows, ...progress } of (await this.currentPlan()).read(range)) {
        await this.fields.check();
        await addTokens(this.searcher.cluster, this.config, rows);
        yield { rows, ...progress, warnings: this.searcher.takeWarnings() };
      }
    } catch (error) {
      // A passing fault keeps the plan, which has learned to search less at a time.
      if (!(error instanceof ClusterError && error.transient)) this.current = undefined;
      throw error;
    }
  }
}
