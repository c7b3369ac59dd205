import type { Cell } from '../../buckets/cell';
import { packState, unpackState } from '../../state/json_state';
import { Incidents, type Oddity, type SavedIncidents } from '../../incidents/oddities';
import { mayLearn, mayReport, type Judgement, type Model, type ModelStep, type Turn } from '../model';
import type { Measure, Plan } from '../../plan';
import { influencersOfAmount } from '../../causes/influencers';
import { scoreOf } from '../../scores/grade';
import { nameOf, sentenceOf, topicOf } from '../../scores/sentence';
import { Crowd, type SavedCrowd } from './crowd';
import { Outliers, type SavedOutliers, type Standing } from './outliers';

const FORMAT = 1;

interface Saved {
  updates: number;
  crowds: SavedCrowd[];
  outliers: SavedOutliers;
  incidents: SavedIncidents;
}

interface Member extends Standing {
  cell: Cell;
  /** For each measure. */
  amounts: number[];
}

function describe(turn: Turn, measure: Measure, cell: Cell, actual: number, expected: number): string {
  const { analysis, splits, modelSplits, settings } = turn.plan;
  const named = (split: number): string => nameOf(turn, { name: splits[split], value: cell.values[split] });
  const feature = `${measure.label} for ${named(modelSplits)}${analysis.by ? ` with ${named(modelSplits - 1)}` : ''}`;
  const topic = { ...topicOf({ turn, measure }), feature };
  return `${sentenceOf({ ...topic, actual, expected, time: turn.time, timeZone: settings.timeZone })} in the population`;
}

/** Each member's amount against those of all members. A member needs no past of its own. */
export class PopulationModel implements Model {
  updates: number;
  private readonly crowds: Crowd[];
  private readonly outliers: Outliers;
  private readonly incidents: Incidents;

  constructor(plan: Plan, bytes?: Uint8Array) {
    const saved = bytes && unpackState<Saved>('population', FORMAT, bytes);
    this.updates = saved?.updates ?? 0;
    this.crowds = plan.measures.map(
      ({ feature, computation }, m) =>
        new Crowd(feature.direction, computation.whole ?? false, saved?.crowds[m]),
    );
    this.outliers = new Outliers(saved?.outliers);
    this.incidents = new Incidents(saved?.incidents);
  }

  get bytes(): number {
    return this.crowds.reduce((bytes, crowd) => bytes + crowd.bytes, this.outliers.bytes);
  }

  step(step: ModelStep): Judgement {
    const { turn } = step;
    const { plan, time } = turn;
    const { measures } = plan;
    const members: Member[] = step.cells
      .map((cell) => ({
        cell,
        member: cell.values[plan.modelSplits],
        amounts: cell.tallies[0].values(),
        probability: 1,
      }))
      .filter(({ amounts }) => amounts.length > 0);
    const yardsticks = this.crowds.map((crowd, m) =>
      crowd.yardstick(members.map(({ amounts }) => amounts[m])),
    );
    const scored = this.updates >= plan.warmUp && yardsticks[0] !== undefined;
    const oddities: Oddity[] = [];
    const learnable: Member[] = [];
    for (const member of members) {
      const { cell, amounts } = member;
      let lead = 0;
      for (let m = 0; m < measures.length; m++) {
        const probability = (yardsticks[m]?.probability(amounts[m]) ?? 1) * step.peers * measures.length;
        if (probability < member.probability) [member.probability, lead] = [probability, m];
      }
      const [measure, actual, typical] = [measures[lead], amounts[lead], yardsticks[lead]?.typical ?? NaN];
      const reading = { time, values: cell.values, featureId: measure.feature.id, actual, typical };
      if (mayLearn(step, reading)) learnable.push(member);
      const probability = this.outliers.faded(member);
      if (!scored || scoreOf(probability) <= plan.threshold) continue;
      if ((turn.interim && measure.zeroWhenEmpty && actual < typical) || !mayReport(step, reading)) continue;
      oddities.push({
        cell,
        measure,
        probability,
        actual: [actual],
        typical: [typical],
        sentence: describe(turn, measure, cell, actual, typical),
        influencers: influencersOfAmount(plan, cell.values, cell, { measure, actual, typical }),
        updates: this.updates,
      });
    }
    if (learnable.length > 0) {
      const ordinary = this.outliers.sift(turn, learnable, members.length, this.updates);
      this.crowds.forEach((crowd, m) =>
        crowd.learn(
          ordinary.map(({ amounts }) => amounts[m]),
          plan.settings.recency,
        ),
      );
      this.updates++;
    }
    return {
      results: this.incidents.report(turn, oddities),
      tests: scored ? members.length / step.peers : 0,
    };
  }

  save(): Uint8Array {
    return packState(FORMAT, {
      updates: this.updates,
      crowds: this.crowds.map((crowd) => crowd.save()),
      outliers: this.outliers.save(),
      incidents: this.incidents.save(),
    } satisfies Saved);
  }
}
