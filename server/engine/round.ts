import type { DetectorConfig } from '../../common/detector';
import type { SeriesResult } from '../../common/result';
import type { Unscored } from '../../common/run';
import type { Bucket } from './buckets/bucket';
import type { Capacity } from './capacity';
import { compareText, obtain } from './entity';
import { agreed } from './functions/exact_sum';
import type { Turn } from './models/model';
import { emptyResult } from './models/series_result';
import { byMember } from './models/population/members';
import type { ModelCache } from './state/model_cache';
import type { Assignment, Entry, EntityRegistry } from './state/entity_registry';
import type { Rulebook } from './rules/rulebook';
import type { JudgedInterval, Task } from './scores/interval';

/** One interval's work, laid out before any model runs. */
export interface Round {
  time: number;
  events: number;
  scheduled: string[];
  analyses: Array<{ turn: Turn; tasks: Array<Assignment & Task> }>;
  /** Entities that got no model. */
  leftOut: number;
}

export interface Setting {
  config: DetectorConfig;
  registries: EntityRegistry[];
  capacity: Capacity;
  rulebook: Rulebook;
  interim: boolean;
}

export function planRound(setting: Setting, time: number, tick: number, bucket: Bucket | undefined): Round {
  const { config, registries, capacity, rulebook, interim } = setting;
  const allowed = rulebook.occasion(time, time + config.interval_ms);
  const events = agreed(bucket?.events ?? 0);
  const round: Round = { time, events, scheduled: allowed.descriptions, analyses: [], leftOut: 0 };
  registries.forEach((registry, r) => {
    const turn: Turn = { plan: registry.plan, time, rulebook, interim, room: 0 };
    const situation = { tick, allowed, vacancies: capacity.vacancies(registry) };
    const { steps, leftOut } = registry.assign(turn, bucket?.cells[r].values() ?? [], situation);
    turn.room = capacity.room(registry);
    round.analyses.push({ turn, tasks: steps });
    round.leftOut += leftOut;
  });
  return round;
}

/** Takes each model through all of the rounds in one visit, so that it is fetched once.  */
export async function runRounds(rounds: Round[], cache: ModelCache, changes: boolean): Promise<void> {
  const queues = new Map<Entry, Task[]>();
  for (const { analyses } of rounds) {
    for (const { tasks } of analyses)
      for (const task of tasks) obtain(queues, task.subject, () => []).push(task);
  }
  await cache.visit([...queues.keys()], changes, (entry, model) => {
    for (const task of queues.get(entry) ?? []) task.judgement = model.step(task);
  });
}

function resultsOf({ turn, tasks }: Round['analyses'][number]): SeriesResult[] {
  const { plan } = turn;
  const single = tasks.length === 1 ? tasks[0].judgement?.results : undefined;
  const results: SeriesResult[] = single ?? [];
  if (!single)
    for (const { judgement } of tasks) for (const result of judgement?.results ?? []) results.push(result);
  if (plan.analysis.over) return byMember(plan, results);
  const expected = plan.kind === 'temporal' && plan.splits.length === 0;
  return expected && results.length === 0 ? [emptyResult(turn)] : results;
}

/** One of the reasons that the round's models gave, whatever the order in which they ran. */
export function unscoredIn({ analyses }: Round): Unscored | undefined {
  if (!analyses.some(({ turn }) => turn.unscored)) return undefined;
  return analyses
    .flatMap(({ turn }) => turn.unscored ?? [])
    .sort((a, b) => compareText(a.problem, b.problem))[0];
}

export function judged({ time, events, scheduled, analyses }: Round): JudgedInterval {
  if (analyses.length === 1)
    return { time, events, scheduled, tasks: analyses[0].tasks, series: resultsOf(analyses[0]) };
  const tasks = new Array<Task>().concat(...analyses.map((analysis) => analysis.tasks));
  const series = new Array<SeriesResult>().concat(...analyses.map(resultsOf));
  return { time, events, scheduled, tasks, series };
}
