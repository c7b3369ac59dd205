/** Fixed limits on what users send. Those that an administrator can move are in `settings.ts`. */
export const LIMITS = {
  bodyBytes: 1024 * 1024,
  /** Posted documents and imported files. */
  dataBodyBytes: 100 * 1024 * 1024,
  /** For those to arrive. Node itself ends a request that takes longer. */
  uploadMs: 5 * 60_000,
  nesting: 50,
  nameLength: 64,
  descriptionLength: 1000,
  indices: 100,
  analyses: 50,
  features: 10,
  /** Conditions in a feature's `where`, and values in one of them. */
  whereConditions: 10,
  whereValues: 100,
  partitionFields: 5,
  influencers: 20,
  rules: 100,
  filterItems: 10_000,
  shingleSize: 128,
  /** Intervals of stored data that a new detector may train on. */
  history: 10_000,
  /** `from + size` of one listing. */
  resultWindow: 10_000,
} as const;
