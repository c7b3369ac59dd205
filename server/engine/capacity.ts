import { MEGABYTE } from '../../common/byte_size';
import type { DetectorConfig } from '../../common/detector';
import { SIGHTING_BYTES } from './models/rare/sightings';
import type { EntityRegistry } from './state/entity_registry';

const SOFT_LIMIT_SHARE = 0.8;
/** The categorizer cannot wait on the shelf, so it is bounded even where the user sets no limit. */
const LARGEST_CATEGORIZER = 512 * MEGABYTE;
/** Of the memory limit, what the tables of rare values of one analysis may take. */
const RARE_SHARE = 1 / 4;

/** The least memory limit that is not tight for so many bytes of models and categories, and values of a rare function. */
export function limitFor(
  { categorization }: DetectorConfig,
  needs: Record<'models' | 'categorizer' | 'rareValues', number>,
): number {
  const limit = Math.max(needs.models / SOFT_LIMIT_SHARE, (needs.rareValues * SIGHTING_BYTES) / RARE_SHARE);
  if (!categorization) return limit;
  const categorizer = Math.min(Math.max(limit, needs.categorizer / SOFT_LIMIT_SHARE), LARGEST_CATEGORIZER);
  return Math.max(limit, categorizer) + categorizer;
}

export function categorizerLimit({ model }: DetectorConfig): number {
  return Math.min((model.memory_limit ?? Infinity) / 2, LARGEST_CATEGORIZER);
}

/**
 * A partition's share of the limits: an equal part of the room that was left when the detector was divided. It takes
 * an analysis to have `count` times its own entities, plus the offset that made this true then.
 */
export interface Share {
  index: number;
  count: number;
  offsets: number[];
}

const WHOLE: Share = { index: 0, count: 1, offsets: [] };

/**
 * How many entities fit under `max_entities` and the memory limit. Each counts with the size of a grown
 * model, so that whom the detector takes on never depends on what happens to be in memory.
 */
export class Capacity {
  private readonly limit: number;

  constructor(
    config: DetectorConfig,
    private readonly registries: EntityRegistry[],
    private readonly maxEntities: number,
    private readonly share: Share = WHOLE,
  ) {
    const limit = config.model.memory_limit ?? Infinity;
    this.limit = config.categorization ? limit - categorizerLimit(config) : limit;
  }

  /** The size of all models, once grown. */
  get committed(): number {
    return this.registries.reduce((bytes, { plan, entries }) => bytes + entries.size * plan.modelBytes, 0);
  }

  get isTight(): boolean {
    return this.committedByAll > SOFT_LIMIT_SHARE * this.limit;
  }

  get isFull(): boolean {
    return this.registries.some((registry) => registry.plan.modelSplits > 0 && this.vacancies(registry) <= 0);
  }

  vacancies(registry: EntityRegistry): number {
    const { index, count } = this.share;
    const inAll = Math.min(
      this.maxEntities - this.entitiesOfAll(registry),
      Math.floor((this.limit - this.committedByAll) / registry.plan.modelBytes),
    );
    return Math.floor((inAll + count - 1 - index) / count);
  }

  /** How many by values each model of a rare function may keep. */
  room({ entries }: EntityRegistry): number {
    const values = Math.min(this.maxEntities, (RARE_SHARE * this.limit) / SIGHTING_BYTES);
    return Math.ceil(values / Math.max(1, entries.size));
  }

  private entitiesOfAll(registry: EntityRegistry): number {
    const { count, offsets } = this.share;
    return count * registry.entries.size + (offsets[this.registries.indexOf(registry)] ?? 0);
  }

  private get committedByAll(): number {
    return this.registries.reduce(
      (bytes, each) => bytes + this.entitiesOfAll(each) * each.plan.modelBytes,
      0,
    );
  }
}
