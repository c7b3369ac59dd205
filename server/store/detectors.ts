import type { SearchReply } from '../../common/cluster';
import type { Detector } from '../../common/detector';
import { MINUTE } from '../../common/duration';
import { ConflictError, NotFoundError } from '../../common/errors';
import type { JsonObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import type { Collection } from './collection';
import { seal, unseal, type Envelope } from './formats';
import type { OwnedIndex, Revision, Versioned } from './owned_index';
import { narrowed } from './queries';

/** A claim whose detector has not appeared by then was left by a process that died. */
export const CLAIM_MS = MINUTE;

export interface NameClaim {
  detector_id: string;
  time: number;
}

export class Detectors {
  constructor(
    private readonly index: OwnedIndex,
    private readonly names: Collection<NameClaim>,
  ) {}

  async get(id: string): Promise<Versioned<Detector> | undefined> {
    const stored = await this.index.get<Envelope>(id);
    return stored && { ...stored, value: unseal<Detector>('detector', stored.value) };
  }

  /** Those that exist, by id. */
  async getAll(ids: Iterable<string>): Promise<Map<string, Detector>> {
    const stored = await this.index.getAll<Envelope>([...new Set(ids)], ['driftwood']);
    const detectors = stored.flatMap((each) => (each ? [unseal<Detector>('detector', each.value)] : []));
    return new Map(detectors.map((detector) => [detector.id, detector]));
  }

  /** By name. */
  async list(): Promise<Detector[]> {
    const { hits } = await this.index.search<Envelope>({ size: LIMITS.resultWindow, _source: ['driftwood'] });
    const detectors = hits.hits.map((hit) => unseal<Detector>('detector', hit._source));
    return detectors.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** ConflictError if the name or the id is taken. */
  async create(detector: Detector, searchable: JsonObject): Promise<Versioned<Detector>> {
    const created = await this.withName(detector, () => this.put(detector, searchable, 'new'));
    if (!created) throw new ConflictError(`The id ${detector.id} is taken; choose another`);
    return created;
  }

  /** ConflictError if the name is taken or `ifRevision` is stale; NotFoundError if the detector is gone. */
  async update(
    detector: Detector,
    searchable: JsonObject,
    ifRevision?: Revision,
  ): Promise<Versioned<Detector>> {
    for (;;) {
      const current = await this.get(detector.id);
      if (!current) throw new NotFoundError(`There is no detector with the id ${detector.id}`);
      const put = (): Promise<Versioned<Detector> | undefined> =>
        this.put(detector, searchable, ifRevision ?? current);
      const renamed = current.value.name !== detector.name;
      const updated = await (renamed ? this.withName(detector, put) : put());
      if (updated && renamed) await this.release(current.value);
      if (updated) return updated;
      if (ifRevision) {
        throw new ConflictError(
          `The detector ${detector.id} has changed since it was read; get it and try again`,
        );
      }
    }
  }

  /** OpenSearch's reply, or undefined if it was gone. Leaves runs and results: see `Jobs.remove`. */
  async delete(detector: Detector): Promise<JsonObject | undefined> {
    const reply = await this.index.delete(detector.id);
    await this.release(detector);
    return reply;
  }

  /** A user's search over the `searchable` documents that have a `name`. `_id` is the detector's id. */
  async search<A = unknown>(body: JsonObject): Promise<SearchReply<JsonObject, A>> {
    await this.index.ensure();
    const reply = await this.index.search<JsonObject, A>(narrowed(body, { exists: { field: 'name' } }));
    for (const hit of reply.hits.hits) delete hit._source?.driftwood;
    return reply;
  }

  private async put(
    detector: Detector,
    searchable: JsonObject,
    only: Revision | 'new',
  ): Promise<Versioned<Detector> | undefined> {
    const stored = await this.index.put(
      detector.id,
      { ...searchable, ...seal('detector', detector) },
      { only },
    );
    return stored && { ...stored, value: detector };
  }

  private async withName<T>(detector: Detector, write: () => Promise<T | undefined>): Promise<T | undefined> {
    await this.claim(detector);
    let written: T | undefined;
    try {
      return (written = await write());
    } finally {
      if (!written && (await this.get(detector.id))?.value.name !== detector.name)
        await this.release(detector);
    }
  }

  private async claim({ id, name }: Detector): Promise<void> {
    const seen = await this.names.get(name);
    const abandoned =
      seen !== undefined &&
      seen.time < Date.now() - CLAIM_MS &&
      (await this.get(seen.detector_id))?.value.name !== name;
    await this.names.update(name, (claim) => {
      if (!claim || claim.detector_id === id || (abandoned && claim.time === seen.time)) {
        return { detector_id: id, time: Date.now() };
      }
      throw new ConflictError(`The name ${name} is already used by another detector; choose another`);
    });
  }

  private async release({ id, name }: Detector): Promise<void> {
    await this.names.delete(name, (claim) => claim.detector_id === id);
  }
}
