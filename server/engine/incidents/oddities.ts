import type { AnomalyRecord, Influence, SeriesResult } from '../../../common/result';
import type { Cell } from '../buckets/cell';
import { entityOf, seriesId } from '../entity';
import type { Measure } from '../plan';
import { gradeOf, MIN_PROBABILITY, scoreOf } from '../scores/grade';
import type { Turn } from '../models/model';
import { type Anomaly, Lifecycle, sideOf } from './lifecycle';
import { blankResult } from '../models/series_result';

/** Format 1 has no `told`. */
export type SavedIncidents = Array<[key: string, [start: number, last: number, size: number, told?: number]]>;

/** An anomaly that a model other than a series' has found. */
export interface Oddity extends Pick<AnomalyRecord, 'probability' | 'actual' | 'typical' | 'sentence'> {
  cell: Cell;
  measure: Measure;
  influencers: Influence[];
  /** Of the model. */
  updates: number;
}

/** Turns oddities into results. Each cell has its own anomaly, whose size is its score. */
export class Incidents {
  private readonly open: Map<string, Anomaly>;

  constructor(saved: SavedIncidents = []) {
    this.open = new Map(
      saved.map(([key, [start, last, size, told = -1]]) => [key, { start, last, size, told }]),
    );
  }

  report(turn: Turn, oddities: Oddity[]): SeriesResult[] {
    const lifecycle = new Lifecycle(turn.plan.config.interval_ms);
    const results = oddities.map((oddity) => this.resultOf(turn, lifecycle, oddity));
    if (turn.interim) return results;
    for (const [key, anomaly] of this.open) if (!lifecycle.isOpen(anomaly, turn.time)) this.open.delete(key);
    return results;
  }

  save(): SavedIncidents {
    return [...this.open].map(([key, { start, last, size, told }]) => [key, [start, last, size, told]]);
  }

  private resultOf(turn: Turn, lifecycle: Lifecycle, oddity: Oddity): SeriesResult {
    const { plan, time } = turn;
    const { cell, measure, actual, typical, sentence, influencers, updates } = oddity;
    const probability = Math.max(oddity.probability, MIN_PROBABILITY);
    const score = scoreOf(probability);
    // A time or a place is neither above nor below the usual.
    const side = sideOf(measure.tally, plan.kind !== 'population' || actual[0] > typical[0]);
    const sighting = { time, start: time, size: score, alarming: side, involved: side };
    const alarm = lifecycle.alarmOf(this.open.get(cell.key), sighting);
    const anomaly = lifecycle.after(this.open.get(cell.key), sighting, true);
    if (!turn.interim) this.open.set(cell.key, anomaly);
    const { id, name } = measure.feature;
    // A place is two numbers, so its chart shows the events there.
    const values = actual.length === 1 ? { data: actual[0], expected: typical[0] } : { data: cell.count };
    return {
      ...blankResult(turn, seriesId(plan.index, cell.values)),
      ...(plan.splits.length > 0 && { entity: entityOf(plan.splits, cell.values) }),
      feature_data: [{ feature_id: id, feature_name: name, ...values }],
      anomaly_score: score,
      anomaly_grade: alarm ? gradeOf(score, plan.threshold) : 0,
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
        incident_start: anomaly.start,
        ...(alarm && { alarm }),
        closes_at: lifecycle.closesAt(anomaly),
        scorer: plan.kind,
        ...(influencers.length > 0 && { influencers }),
      },
    };
  }
}
