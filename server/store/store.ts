import type { Owned } from '../../common/access';
import { hasStatus, type Cluster } from '../../common/cluster';
import type { Calendar, FilterList } from '../../common/rule';
import { Anomalies } from './anomalies';
import { Blobs } from './blobs';
import { Categories } from './categories';
import { Collection } from './collection';
import { Detectors } from './detectors';
import { Outlooks } from './forecasts/outlooks';
import { RequestedForecasts } from './forecasts/requested';
import { Incidents } from './incidents';
import { MAPPINGS } from './mappings';
import { OwnedIndex } from './owned_index';
import type { StoredPartition } from './partitions';
import { Rereads } from './rereads';
import { Results } from './results';
import { Runs } from './runs';
import { Snapshots } from './snapshots';

export type { Collection } from './collection';
export type { Revision, Versioned } from './owned_index';
export type { ResultScope } from './results';

const WATCHED = ['detectors', 'state', 'checkpoints', 'results', 'forecasts'] as const;

/** All that Driftwood keeps, in indices whose names start with `prefix`. Nothing is asked of the cluster until use. */
export class Store {
  readonly detectors: Detectors;
  readonly runs: Runs;
  readonly results: Results;
  readonly rereads: Rereads;
  readonly anomalies: Anomalies;
  readonly incidents: Incidents;
  readonly categories: Categories;
  readonly blobs: Blobs;
  readonly snapshots: Snapshots;
  readonly outlooks: Outlooks;
  readonly requestedForecasts: RequestedForecasts;
  readonly partitions: Collection<StoredPartition>;
  readonly filters: Collection<Owned<FilterList>>;
  readonly calendars: Collection<Owned<Calendar>>;
  private readonly documents: OwnedIndex;

  constructor(
    readonly cluster: Cluster,
    private readonly prefix: string,
  ) {
    const index = (name: keyof typeof MAPPINGS): OwnedIndex =>
      new OwnedIndex(cluster, `${prefix}-${name}`, MAPPINGS[name]);
    this.documents = index('documents');
    this.detectors = new Detectors(index('detectors'), this.collection('name'));
    this.runs = new Runs(index('state'));
    this.rereads = new Rereads(this.collection('reread'));
    this.results = new Results(cluster, prefix, this.rereads);
    this.anomalies = new Anomalies(index('anomalies'));
    this.incidents = new Incidents(index('incidents'));
    this.categories = new Categories(index('categories'));
    this.blobs = new Blobs(index('checkpoints'));
    this.snapshots = new Snapshots(this.collection('snapshot'));
    this.outlooks = new Outlooks(index('outlooks'));
    this.requestedForecasts = new RequestedForecasts(this.collection('forecast'), index('predictions'));
    this.partitions = this.collection('partition');
    this.filters = this.collection('filter');
    this.calendars = this.collection('calendar');
  }

  collection<T>(kind: string): Collection<T> {
    return new Collection(this.documents, kind);
  }

  /** `green`, `yellow`, `red` or `non-existent`. */
  async health(): Promise<Record<(typeof WATCHED)[number], string>> {
    const [detectors, state, checkpoints, results, forecasts] = await Promise.all(
      WATCHED.map((name) => this.healthOf(name)),
    );
    return { detectors, state, checkpoints, results, forecasts };
  }

  private async healthOf(name: string): Promise<string> {
    try {
      const indices = await this.cluster.request<Array<{ health: string }>>({
        method: 'GET',
        path: `/_cat/indices/${this.prefix}-${name}`,
        query: { format: 'json', h: 'health' },
      });
      return ['red', 'yellow'].find((status) => indices.some(({ health }) => health === status)) ?? 'green';
    } catch (error) {
      if (hasStatus(error, 404)) return 'non-existent';
      throw error;
    }
  }
}
