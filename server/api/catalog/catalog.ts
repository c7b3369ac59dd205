import { randomBytes } from 'node:crypto';
import { rightOf, type Right, type Share } from '../../../common/access';
import type { Cluster, SearchReply } from '../../../common/cluster';
import {
  RESULT_INDEX_PREFIX,
  type Detector,
  type DetectorConfig,
  type DialectName,
} from '../../../common/detector';
import { ConflictError, InputError, NotFoundError } from '../../../common/errors';
import { FORECAST_INDEX_PREFIX } from '../../../common/forecaster';
import type { JsonObject } from '../../../common/json';
import type { StoredSeries } from '../../../common/result';
import type { Calendar, FilterList } from '../../../common/rule';
import { withMappedUnits } from '../../source/units';
import type { ResultScope, Revision, Store, Versioned } from '../../store/store';
import type { Guard } from '../access/guard';
import { CALENDARS, FILTER_LISTS, OwnedLists } from '../access/owned_lists';
import { claimed, succession } from '../access/ownership';
import { checkAdmission } from './admission';
import { describeDetector } from '../../dialects/detectors/describe';
import { describeForecaster } from '../../dialects/forecasters/describe';
import type { Services } from '../services';

function searchable(detector: Detector): JsonObject {
  if (detector.forecast) return describeForecaster(detector);
  return detector.dialect.name === 'detectors' ? describeDetector(detector) : {};
}

/** Results may outlive their detector, in any result index, and would pass to a new one with its id. */
async function requireNoLeftovers(detector: Detector, store: Store): Promise<void> {
  const own: ResultScope = detector.forecast
    ? { kind: 'forecasts', custom: { index: `${FORECAST_INDEX_PREFIX}*` } }
    : { custom: { index: `${RESULT_INDEX_PREFIX}*` } };
  for (const scope of [own, { kind: 'buckets' as const }]) {
    const { hits } = await store.results.search(
      { ...scope, detectors: [detector] },
      { size: 1, _source: false },
    );
    if (hits.hits.length === 0) continue;
    throw new ConflictError(
      `The id ${detector.id} is taken, or still has the results of a deleted detector; choose another`,
    );
  }
}

/** The detectors and results that one caller may reach: without a guard, all. */
export class Catalog {
  readonly filters: OwnedLists<FilterList>;
  readonly calendars: OwnedLists<Calendar>;

  constructor(
    private readonly services: Services,
    private readonly guard?: Guard,
    private readonly caller?: Cluster,
  ) {
    this.filters = new OwnedLists(FILTER_LISTS, services.store, guard);
    this.calendars = new OwnedLists(CALENDARS, services.store, guard);
  }

  /** Those whose results the caller may see, by name. Forecasters are among them only if asked for. */
  async list(dialect?: DialectName | 'all'): Promise<Detector[]> {
    const all = await this.services.store.detectors.list();
    const wanted = all.filter((detector) =>
      dialect ? ['all', detector.dialect.name].includes(dialect) : !detector.forecast,
    );
    return this.guard ? this.guard.readable(wanted) : wanted;
  }

  /** Those of the ids whose results the caller may see. */
  async among(ids: string[]): Promise<Detector[]> {
    const found = [...(await this.services.store.detectors.getAll(ids)).values()];
    return this.guard ? this.guard.readable(found) : found;
  }

  /**
   * `purpose` is `change` before anything that alters the detector, its runs or its results, and only `read`
   * lets a route show results. A detector that is not shared with the caller is not found.
   */
  async find(id: string, purpose: Right = 'read'): Promise<Versioned<Detector> | undefined> {
    const found = await this.services.store.detectors.get(id);
    if (!found || this.guard?.may('read', found.value) === false) return undefined;
    await this.guard?.require(purpose, found.value);
    return found;
  }

  async get(id: string, purpose: Right = 'read'): Promise<Detector> {
    return (await this.revisionOf(id, purpose)).value;
  }

  /** For a detector that came from this catalog. */
  rightTo(detector: Detector): Right {
    return this.guard ? (rightOf(this.guard.user, detector) ?? 'read') : 'own';
  }

  /** The id is random unless given. */
  async create(
    config: DetectorConfig,
    dialect: Detector['dialect'],
    id?: string,
  ): Promise<Versioned<Detector>> {
    const { store, settings } = this.services;
    if ((await store.detectors.list()).length >= settings.max_detectors) {
      throw new InputError(
        '',
        `There are ${settings.max_detectors} detectors already; delete one or raise driftwood.max_detectors`,
      );
    }
    const now = Date.now();
    const made = {
      ...(await this.withUnits(config)),
      id: id ?? randomBytes(10).toString('hex'),
      created_at: now,
      updated_at: now,
      dialect,
    };
    await checkAdmission(made, { settings, catalog: this });
    const detector = this.guard ? await claimed(made, this.guard, store) : made;
    if (id !== undefined) await requireNoLeftovers(detector, store);
    await store.results.prepare(detector);
    return store.detectors.create(detector, searchable(detector));
  }

  async update(
    given: Detector,
    config: DetectorConfig,
    options: { extras?: JsonObject; ifRevision?: Revision; takeOver?: boolean } = {},
  ): Promise<Versioned<Detector>> {
    const { store, settings } = this.services;
    // Rights and owner are those of one revision, which the write then insists on.
    const found = this.guard && (await this.revisionOf(given.id, 'change'));
    const current = found?.value ?? given;
    const { id, created_at, owner, shared_with, earlier_sources } = current;
    const dialect = { name: current.dialect.name, extras: options.extras ?? current.dialect.extras };
    const next = {
      ...(await this.withUnits(config)),
      id,
      created_at,
      owner,
      shared_with,
      earlier_sources,
      dialect,
      updated_at: Date.now(),
    };
    if (!next.forecast !== !current.forecast)
      throw new InputError('forecast', 'cannot be added or removed; create another detector or forecaster');
    await checkAdmission(next, { settings, catalog: this });
    const { detector, handedOver } = this.guard
      ? await succession(current, next, this.guard, store, options.takeOver)
      : { detector: next, handedOver: false };
    await store.results.prepare(detector);
    const revision = options.ifRevision ?? found;
    const saved = await this.save(
      detector,
      handedOver ? await this.clear(current, detector.name, revision) : revision,
    );
    if (detector.forecast) await this.services.jobs.forecasts.revised(current, detector);
    return saved;
  }

  async share(id: string, shares: Share[]): Promise<Detector> {
    if (!this.guard) {
      throw new InputError(
        'shared_with',
        'needs the security plugin; on this cluster everybody sees every detector',
      );
    }
    const { value, ...revision } = await this.revisionOf(id, 'own');
    const owned = value.owner ? value : await claimed(value, this.guard, this.services.store);
    return (await this.save({ ...owned, shared_with: shares }, revision)).value;
  }

  /** For bodies that we build, over detectors that came from this catalog. */
  searchResults<T = StoredSeries, A = unknown>(
    scope: ResultScope & { detectors: Detector[] },
    body: JsonObject,
  ): Promise<SearchReply<T, A>> {
    return this.services.store.results.search<T, A>(scope, body);
  }

  private async revisionOf(id: string, purpose: Right): Promise<Versioned<Detector>> {
    const found = await this.find(id, purpose);
    if (found) return found;
    const why = this.guard ? 'deleted, or is not shared with you' : 'deleted';
    throw new NotFoundError(`No detector has the id ${id}. It may have been ${why}.`);
  }

  private async withUnits(config: DetectorConfig): Promise<DetectorConfig> {
    return this.caller ? withMappedUnits(this.caller, config) : config;
  }

  private save(detector: Detector, ifRevision?: Revision): Promise<Versioned<Detector>> {
    return this.services.store.detectors.update(detector, searchable(detector), ifRevision);
  }

  /** Drops what was drawn under the present owner. The name is taken first, so that a clash costs nothing. */
  private async clear(current: Detector, name: string, ifRevision?: Revision): Promise<Revision> {
    const renamed = await this.save({ ...current, name }, ifRevision);
    await this.services.jobs.reset(current);
    await this.services.alerts.removed(current);
    return renamed;
  }
}
