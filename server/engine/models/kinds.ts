interface Kind {
  /** Shortens `warm_up`, which is sized for a series. */
  longestWarmUp: number;
  /** The usual size of a grown model. */
  bytes(features: number, shingleSize?: number): number;
}

/** What a plan must know of each kind of model. */
export const KINDS = {
  temporal: {
    longestWarmUp: Infinity,
    bytes: (features, shingleSize = 8) => 30_000 + (50_000 + 200 * Math.max(0, shingleSize - 8)) * features,
  },
  history: { longestWarmUp: Infinity, bytes: () => 50_000 },
  population: { longestWarmUp: 20, bytes: (features) => 6000 * features },
  presence: { longestWarmUp: 20, bytes: () => 8000 },
  time: { longestWarmUp: 10, bytes: () => 4000 },
  place: { longestWarmUp: 10, bytes: () => 2000 },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;
