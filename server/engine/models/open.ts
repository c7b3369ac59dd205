import type { Plan } from '../plan';
import { HabitModel } from './habit_model';
import { HistoryModel } from './history_model';
import type { KindName } from './kinds';
import type { Model } from './model';
import { Places } from './place/places';
import { PopulationModel } from './population/population_model';
import { RareModel } from './rare/rare_model';
import { TemporalModel } from './temporal/temporal_model';
import { Clock } from './time/clock';

const OPENERS: Record<KindName, (plan: Plan, saved?: Uint8Array) => Model> = {
  temporal: (plan, saved) => new TemporalModel(plan, saved),
  history: (plan, saved) => new HistoryModel(plan, saved),
  population: (plan, saved) => new PopulationModel(plan, saved),
  presence: (_, saved) => new RareModel(saved),
  time: (plan, saved) => new HabitModel(plan, Clock, saved),
  place: (plan, saved) => new HabitModel(plan, Places, saved),
};

/** A new model, or the one that was saved. */
export function openModel(plan: Plan, saved?: Uint8Array): Model {
  return OPENERS[plan.kind](plan, saved);
}
