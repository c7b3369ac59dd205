/** Filter lists hold entity names and calendars silence detectors, so on a secured cluster both have owners. */
import { reaches, type Owned } from '../../../common/access';
import type { Detector } from '../../../common/detector';
import { ForbiddenError } from '../../../common/errors';
import { coveringNames, filterIdsOf, type Calendar, type FilterList } from '../../../common/rule';
import type { Collection, Store } from '../../store/store';
import type { Guard } from './guard';

interface Kind<T> {
  noun: string;
  collection(store: Store): Collection<Owned<T>>;
  names(item: T, detector: Detector): boolean;
  /** Whether those who may change all of its detectors may change it too. */
  followsDetectors: boolean;
  /** The ids of the detectors that it applies to by itself. */
  targets(item: T): string[];
}

export const FILTER_LISTS: Kind<FilterList> = {
  noun: 'filter list',
  collection: (store) => store.filters,
  names: ({ id }, detector) => filterIdsOf(detector).includes(id),
  followsDetectors: true,
  targets: () => [],
};

export const CALENDARS: Kind<Calendar> = {
  noun: 'calendar',
  collection: (store) => store.calendars,
  names: ({ detector_ids }, detector) => coveringNames(detector).some((name) => detector_ids.includes(name)),
  followsDetectors: false,
  targets: ({ detector_ids }) => detector_ids,
};

function bare<T>({ owner, ...item }: Owned<T>): T {
  return item as T;
}

/** The items of a collection that one caller may reach: their own, and those of detectors that they can see. */
export class OwnedLists<T extends { id: string }> {
  private readonly stored: Collection<Owned<T>>;

  constructor(
    private readonly kind: Kind<T>,
    private readonly store: Store,
    private readonly guard?: Guard,
  ) {
    this.stored = kind.collection(store);
  }

  async list(): Promise<T[]> {
    return (await this.visible(await this.stored.list())).map(bare);
  }

  async get(id: string): Promise<T | undefined> {
    const found = await this.find(id);
    return found && bare(found);
  }

  /** False if the id is taken. */
  async create(id: string, item: T): Promise<boolean> {
    const owned = { ...item, owner: this.guard?.owner };
    await this.requireReach(owned, []);
    return this.stored.create(id, owned);
  }

  /** Undefined if there is none. */
  async update(id: string, change: (current: T) => T): Promise<T | undefined> {
    const found = await this.changeable(id);
    if (!found) return undefined;
    const { guard } = this;
    // The owner's roles are brought up to date, since they decide what a calendar reaches.
    const owner = guard && guard.user.name === found.owner?.name ? guard.owner : found.owner;
    await this.requireReach({ ...change(bare(found)), owner }, this.kind.targets(found));
    const changed = await this.stored.update(id, (current) =>
      current && current.owner?.name === owner?.name ? { ...change(bare(current)), owner } : undefined,
    );
    return changed && bare(changed);
  }

  /** False if there was none. */
  async delete(id: string): Promise<boolean> {
    const found = await this.changeable(id);
    return found !== undefined && this.stored.delete(id, ({ owner }) => owner?.name === found.owner?.name);
  }

  private owns({ owner }: Owned<T>): boolean {
    return !this.guard || this.guard.isAdministrator || this.guard.user.name === owner?.name;
  }

  private async visible(items: Array<Owned<T>>): Promise<Array<Owned<T>>> {
    if (!this.guard || items.every((item) => this.owns(item))) return items;
    const detectors = await this.guard.readable(await this.store.detectors.list());
    return items.filter(
      (item) =>
        this.owns(item) ||
        detectors.some((detector) => this.kind.names(item, detector) && reaches(item, detector)),
    );
  }

  private async find(id: string): Promise<Owned<T> | undefined> {
    const found = await this.stored.get(id);
    return found && (await this.visible([found]))[0];
  }

  private async changeable(id: string): Promise<Owned<T> | undefined> {
    const found = await this.find(id);
    if (!found || this.owns(found)) return found;
    const users = (await this.store.detectors.list()).filter((detector) => this.kind.names(found, detector));
    if (this.kind.followsDetectors && users.every((detector) => this.guard?.may('change', detector)))
      return found;
    const editors = this.kind.followsDetectors ? ', those who may change every detector that uses it,' : '';
    throw new ForbiddenError(
      `Only ${found.owner?.name ?? 'its owner'}${editors} and administrators may change the ${this.kind.noun} ${id}.`,
    );
  }

  /** A detector that is named but out of reach would be passed over in silence. */
  private async requireReach(item: Owned<T>, known: string[]): Promise<void> {
    const added = new Set(this.kind.targets(item));
    for (const id of known) added.delete(id);
    if (!item.owner || added.size === 0) return;
    const beyond = (await this.store.detectors.list()).find(
      (detector) => added.has(detector.id) && !reaches(item, detector),
    );
    if (!beyond) return;
    throw new ForbiddenError(
      `The ${this.kind.noun} cannot apply to ${beyond.id}: ${item.owner.name} needs the right "change" on that detector.`,
    );
  }
}
