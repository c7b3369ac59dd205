import type { AnomalyRecord, Influence, SeriesResult } from '../../../common/result';
import type { Cell } from '../buckets/cell';
import { entityOf, seriesId } from '../entity';
import type { Measure } from '../plan';
import { gradeOf, MIN_PROBABILITY, scoreOf } from '../scores/grade';
import type { Turn } from '../models/model';
import { blankResult } from '../models/series_result';

type Incident = [start: number, last: number, alarmScore: number];
export type SavedIncidents = Array<[key: string, Incident]>;

/** An incident survives this many quiet intervals. */
const LULL = 2;
/** Within an incident, a score of this many times that of the last alarm is a new one. */
const MARKEDLY_WORSE = 2;

/** Whether an incident has ended, given its last anomalous interval. */
export function isOver({ plan, time }: Turn, last: number): boolean {
  return time - last > (LULL + 1) * plan.config.interval_ms;
}

/** An anomaly that a model other than a series' has found. */
export interface Oddity extends Pick<AnomalyRecord, 'probability' | 'actual' | 'typical' | 'sentence'> {
  cell: Cell;
  measure: Measure;
  influencers: Influence[];
  /** Of the model. */
  updates: number;
}

/** Turns oddities into results, with one alarm for a run of them in the same cell. */
export class Incidents {
  private readonly open: Map<string, Incident>;

  constructor(saved: SavedIncidents = []) {
    this.open = new Map(saved);
  }

  report(turn: Turn, oddities: Oddity[]): SeriesResult[] {
    const results = oddities.map((oddity) => this.resultOf(turn, oddity));
    if (turn.interim) return results;
    for (const [key, [, last]] of this.open) if (isOver(turn, last)) this.open.delete(key);
    return results;
  }

  save(): SavedIncidents {
    return [...this.open];
  }

  private resultOf(turn: Turn, oddity: Oddity): SeriesResult {
    const { plan, time } = turn;
    const { cell, measure, actual, typical, sentence, influencers, updates } = oddity;
    const probability = Math.max(oddity.probability, MIN_PROBABILITY);
    const score = scoreOf(probability);
    const known = this.open.get(cell.key);
    const [start, , alarmScore] = known && !isOver(turn, known[1]) ? known : [time, time, 0];
    const alarms = score > MARKEDLY_WORSE * alarmScore;
    if (!turn.interim) this.open.set(cell.key, [start, time, alarms ? score : alarmScore]);
    const { id, name } = measure.feature;
    // A place is two numbers, so its chart shows the events there.
    const values = actual.length === 1 ? { data: actual[0], expected: typical[0] } : { data: cell.count };
    return {
      ...blankResult(turn, seriesId(plan.index, cell.values)),
      ...(plan.splits.length > 0 && { entity: entityOf(plan.splits, cell.values) }),
      feature_data: [{ feature_id: id, feature_name: name, ...values }],
      anomaly_score: score,
      anomaly_grade: alarms ? gradeOf(score, plan.threshold) : 0,
      confidence: updates / (updates + plan.warmUp),
      relevant_attribution: [{ feature_id: id, data: 1 }],
      approx_anomaly_start_time: time,
      record: {
        probability,
        score: 0,
        initial_score: 0,
        actual,
        typical,
        feature_id: id,
        ...(measure.statistic && { statistic: measure.statistic }),
        sentence,
        incident_start: start,
        ...(influencers.length > 0 && { influencers }),
      },
    };
  }
}
