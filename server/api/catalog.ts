import { randomBytes } from 'node:crypto';
import type { SearchReply } from '../../common/cluster';
import type { Detector, DetectorConfig, DialectName } from '../../common/detector';
import { InputError, NotFoundError } from '../../common/errors';
import type { JsonObject } from '../../common/json';
import type { StoredSeries } from '../../common/result';
import type { ResultScope, Revision, Versioned } from '../store/store';
import { checkAdmission } from './admission';
import { describeDetector } from './detectors/describe';
import type { Services } from './services';

function searchable(detector: Detector): JsonObject {
  return detector.dialect.name === 'detectors' ? describeDetector(detector) : {};
}

/** The detectors and results that one caller may reach. */
export class Catalog {
  constructor(private readonly services: Services) {}

  /** By name. */
  async list(dialect?: DialectName): Promise<Detector[]> {
    const all = await this.services.store.detectors.list();
    return all.filter((detector) => !dialect || detector.dialect.name === dialect);
  }

  /** `purpose` is `change` before anything that alters the detector, its runs or its results. */
  async find(id: string, _purpose: 'read' | 'change' = 'read'): Promise<Versioned<Detector> | undefined> {
    return this.services.store.detectors.get(id);
  }

  async get(id: string, purpose: 'read' | 'change' = 'read'): Promise<Detector> {
    const found = await this.find(id, purpose);
    if (!found) throw new NotFoundError(`No detector has the id ${id}. It may have been deleted.`);
    return found.value;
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
    const detector = {
      ...config,
      id: id ?? randomBytes(10).toString('hex'),
      created_at: now,
      updated_at: now,
      dialect,
    };
    await this.prepare(detector);
    return store.detectors.create(detector, searchable(detector));
  }

  async update(
    current: Detector,
    config: DetectorConfig,
    options: { extras?: JsonObject; ifRevision?: Revision } = {},
  ): Promise<Versioned<Detector>> {
    const { id, created_at, owner, shared_with } = current;
    const dialect = { name: current.dialect.name, extras: options.extras ?? current.dialect.extras };
    const detector = { ...config, id, created_at, owner, shared_with, dialect, updated_at: Date.now() };
    await this.prepare(detector);
    return this.services.store.detectors.update(detector, searchable(detector), options.ifRevision);
  }

  /** For bodies that we build, over detectors that came from this catalog. */
  searchResults<T = StoredSeries, A = unknown>(
    scope: ResultScope & { detectors: Detector[] },
    body: JsonObject,
  ): Promise<SearchReply<T, A>> {
    return this.services.store.results.search<T, A>(scope, body);
  }

  private async prepare(detector: Detector): Promise<void> {
    await checkAdmission(detector, this.services);
    await this.services.store.results.prepare(detector);
  }
}
