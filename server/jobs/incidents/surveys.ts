import type { Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import type { Logger } from '../../host';
import { changed, type StoredAnomaly } from '../../store/anomalies';
import { sameJson } from '../../store/same_json';
import type { Store } from '../../store/store';
import type { WorkerPool } from '../threads/worker_pool';
import type { Reader } from './cohort_search';
import { needsSearch } from './search_times';
import { survey, type Finding } from './survey';

/** Surveys that alerts wait for have places of their own. Each kind has one at a time for a source. */
const AT_ONCE = { urgent: 8, other: 2 };
const WEIGHT = 10;
const REQUEST_TIMEOUT_MS = MINUTE / 2;

type Lane = keyof typeof AT_ONCE;

interface Slot {
  lane: Lane;
  source: string;
  findings?: Map<string, Finding>;
}

function withFinding(anomaly: StoredAnomaly, finding: Finding): StoredAnomaly {
  const next = { ...anomaly, ...finding };
  // It may have grown during the search.
  if (finding.searched && needsSearch(next)) next.search_at ??= Date.now();
  const moved = !anomaly.explanation || !sameJson([anomaly.cause, anomaly.within], [next.cause, next.within]);
  return changed(next, { from: moved ? next.start : next.end, ...(finding.searched && { wait_until: 0 }) });
}

/** Runs surveys beside the correlation, which only starts them and takes their findings, and never waits for one. */
export class Surveys {
  private readonly slots = new Set<Slot>();

  constructor(
    private readonly store: Store,
    private readonly pool: WorkerPool,
    private readonly clusterFor: (detector: Detector) => Cluster | Promise<Cluster>,
    private readonly logger: Logger,
  ) {}

  get haveFindings(): boolean {
    return [...this.slots].some(({ findings }) => findings);
  }

  /** Starts those that are due, as far as there is room. `ended` is called for each that has findings. */
  async begin(ended: () => void): Promise<void> {
    const { store, slots } = this;
    for (const lane of ['urgent', 'other'] as const) {
      const busy = (): string[] =>
        [...slots].filter((slot) => slot.lane === lane).map(({ source }) => source);
      if (busy().length >= AT_ONCE[lane]) continue;
      for (const lead of await store.anomalies.toSearch(Date.now(), lane === 'urgent', 2 * AT_ONCE[lane])) {
        const { source } = lead;
        // An urgent survey takes in what is due around it.
        const waits = [...slots].some(
          (slot) => slot.source === source && (slot.lane === lane || lane === 'other'),
        );
        if (waits || busy().length >= AT_ONCE[lane]) continue;
        const slot: Slot = { lane, source };
        slots.add(slot);
        survey({ store, readerOf: (detector) => this.readerOf(detector) }, lead).then(
          (findings) => {
            slot.findings = findings;
            ended();
          },
          (error) => {
            slots.delete(slot);
            this.logger.debug(`The search for causes has to wait: ${messageOf(error)}`);
          },
        );
      }
    }
  }

  /** Writes the findings of those that have ended. */
  async record(): Promise<void> {
    for (const slot of this.slots) {
      if (!slot.findings) continue;
      const findings = [...slot.findings];
      const current = await this.store.anomalies.getAll(findings.map(([key]) => key));
      await this.store.anomalies.write(
        current.flatMap((anomaly, position) =>
          anomaly && !anomaly.change?.removed ? withFinding(anomaly, findings[position][1]) : [],
        ),
      );
      this.slots.delete(slot);
    }
  }

  /** Forgets findings that another instance may have overtaken. */
  drop(): void {
    for (const slot of this.slots) if (slot.findings) this.slots.delete(slot);
  }

  private async readerOf(detector: Detector): Promise<Reader> {
    const cluster = await this.clusterFor(detector);
    return {
      detector,
      cluster: { request: (request) => cluster.request({ timeoutMs: REQUEST_TIMEOUT_MS, ...request }) },
      explain: async (question) => {
        const { call, ticket, leave } = this.pool.seat(() => cluster, WEIGHT);
        return call('explain', { ticket, config: detector, question }).finally(leave);
      },
    };
  }
}
