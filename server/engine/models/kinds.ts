import { Clock } from '../events/clock';
import { HabitModel } from '../events/habit_model';
import { Places } from '../events/places';
import { RareModel } from '../events/rare_model';
import type { Plan } from '../plan';
import { PopulationModel } from '../population/population_model';
import type { SeriesSettings } from '../series/verdict';
import type { Model } from './model';
import { TemporalModel } from './temporal_model';

export interface Kind {
  /** A new model, or the one that was saved. */
  open(plan: Plan, saved?: Uint8Array): Model;
  /** Shortens `warm_up`, which is sized for a forest. */
  longestWarmUp: number;
  /** The usual size of a grown model. */
  bytes(settings: SeriesSettings): number;
}

export const KINDS = {
  temporal: {
    open: (plan, saved) => new TemporalModel(plan, saved),
    longestWarmUp: Infinity,
    bytes: ({ features }) => 80_000 + 56_000 * features.length,
  },
  population: {
    open: (plan, saved) => new PopulationModel(plan, saved),
    longestWarmUp: 20,
    bytes: ({ features }) => 6000 * features.length,
  },
  presence: { open: (_, saved) => new RareModel(saved), longestWarmUp: 20, bytes: () => 8000 },
  time: { open: (plan, saved) => new HabitModel(plan, Clock, saved), longestWarmUp: 10, bytes: () => 4000 },
  place: { open: (plan, saved) => new HabitModel(plan, Places, saved), longestWarmUp: 10, bytes: () => 2000 },
} satisfies Record<string, Kind>;
