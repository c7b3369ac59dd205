import { CATEGORY_FIELD } from '../../../../common/analysis';
import { formatWhole } from '../../../../common/wording';
import type { Cell } from '../../buckets/cell';
import { obtain } from '../../entity';
import { packState, unpackState } from '../../state/json_state';
import { Incidents, type Oddity, type SavedIncidents } from '../../incidents/oddities';
import { mayLearn, mayReport, type Judgement, type Model, type ModelStep, type Turn } from '../model';
import type { Plan } from '../../plan';
import { Crowd, type SavedCrowd } from '../population/crowd';
import { Outliers, type SavedOutliers, type Standing } from '../population/outliers';
import { influencersOfEvents } from '../../causes/influencers';
import { scoreOf } from '../../scores/grade';
import { fieldWord, nameOf, quotedValue, timesOf } from '../../scores/sentence';
import { MOST_MEMBERS, SIGHTING_BYTES, Sightings, type SavedSightings } from './sightings';

const FORMAT = 1;
const SHORTEST_HALF_LIFE = 128;

interface Saved {
  updates: number;
  sightings: SavedSightings;
  crowd: SavedCrowd;
  outliers: SavedOutliers;
  incidents: SavedIncidents;
}

/** A member with how much it has to do with rare values: their number, or for `freq_rare` its hits on them. */
interface Member extends Standing {
  amount: number;
  learns: boolean;
}

/** A by value in one interval; in a population, with one member. */
interface Showing {
  cell: Cell;
  value: string;
  /** In the past, and with other members now. */
  presences: number;
  member?: Member;
  /** Whether it adds to the member's amount. */
  counts: boolean;
}

function sentenceOf(turn: Turn, showing: Showing, intervals: number): string {
  const { by = '', over = '' } = turn.plan.analysis;
  const { value, presences, member, cell } = showing;
  const [field, times] = [{ name: by, value }, timesOf(cell.count)];
  const past = `${presences === 0 ? 'not seen' : `seen only ${timesOf(presences)}`} in the ${formatWhole(intervals)} intervals before`;
  if (!member) {
    // A kind of message that the table has forgotten is still known to the categorizer.
    const isNew = by === CATEGORY_FIELD ? turn.kinds?.get(value)?.isNew : presences === 0;
    const what = `${fieldWord(by)}: ${quotedValue(turn, field)}, ${times}`;
    return isNew ? `New ${what}` : `Rare ${what}; ${past}`;
  }
  const had = `${nameOf(turn, { name: over, value: member.member })} had ${nameOf(turn, field)}`;
  if (turn.plan.measures[0].feature.function === 'freq_rare')
    return `${had} ${times}, and values that few others have ${timesOf(member.amount)} so far`;
  return `${had}, ${past}${member.amount > 1 ? `, among ${formatWhole(member.amount)} rare values` : ''}`;
}

/** By values that are seldom present and, in a population, the members that have them. */
export class RareModel implements Model {
  updates: number;
  private readonly sightings: Sightings;
  private readonly crowd: Crowd;
  private readonly outliers: Outliers;
  private readonly incidents: Incidents;

  constructor(bytes?: Uint8Array) {
    const saved = bytes && unpackState<Saved>('table of rare values', FORMAT, bytes);
    this.updates = saved?.updates ?? 0;
    this.sightings = new Sightings(saved?.sightings);
    this.crowd = new Crowd('up', true, saved?.crowd);
    this.outliers = new Outliers(saved?.outliers);
    this.incidents = new Incidents(saved?.incidents);
  }

  get bytes(): number {
    return this.sightings.size * SIGHTING_BYTES + this.crowd.bytes + this.outliers.bytes;
  }

  step(step: ModelStep): Judgement {
    const { sightings } = this;
    const { plan, time, room } = step.turn;
    const [measure] = plan.measures;
    const frequently = measure.feature.function === 'freq_rare';
    const { cellsByValue, leftOut } = this.admit(plan, step.cells, room);
    const { showings, members } = this.showingsOf(plan, cellsByValue, frequently);
    const scored = this.updates >= plan.warmUp;
    const oddities: Oddity[] = [];
    const learnable: Showing[] = [];
    for (const showing of showings) {
      const { cell, presences, member } = showing;
      const [actual, typical] = [frequently ? cell.count : 1, presences / Math.max(1, sightings.intervals)];
      const reading = { time, values: cell.values, featureId: measure.feature.id, actual, typical };
      if (mayLearn(step, reading)) learnable.push(showing);
      else if (member && showing.counts) member.learns = false;
      if (!scored) continue;
      const probability = Math.min(
        frequently ? 1 : sightings.probability(presences),
        member && showing.counts ? this.outliers.faded(member) : 1,
      );
      if (scoreOf(probability) <= plan.threshold || !mayReport(step, reading)) continue;
      oddities.push({
        cell,
        measure,
        probability,
        actual: [actual],
        typical: [typical],
        sentence: sentenceOf(step.turn, showing, sightings.intervals),
        influencers: influencersOfEvents(plan, cell, () => true),
        updates: this.updates,
      });
    }
    if (learnable.length > 0) this.learn(step, learnable, members);
    return { results: this.incidents.report(step.turn, oddities), tests: scored ? 1 : 0, leftOut };
  }

  save(): Uint8Array {
    return packState(FORMAT, {
      updates: this.updates,
      sightings: this.sightings.save(),
      crowd: this.crowd.save(),
      outliers: this.outliers.save(),
      incidents: this.incidents.save(),
    } satisfies Saved);
  }

  /** A value that could not be remembered would be new every time, so it is left out. */
  private admit(
    plan: Plan,
    cells: Cell[],
    room: number,
  ): { cellsByValue: Map<string, Cell[]>; leftOut: number } {
    const cellsByValue = new Map<string, Cell[]>();
    for (const cell of cells) obtain(cellsByValue, cell.values[plan.modelSplits], () => []).push(cell);
    const fresh = [...cellsByValue.keys()].filter((value) => !this.sightings.has(value));
    const refused = fresh.slice(Math.max(0, room - this.sightings.size));
    for (const value of refused) cellsByValue.delete(value);
    return { cellsByValue, leftOut: refused.length };
  }

  private showingsOf(
    plan: Plan,
    cellsByValue: Map<string, Cell[]>,
    frequently: boolean,
  ): { showings: Showing[]; members: Member[] } {
    const byName = new Map<string, Member>();
    const memberOf = ({ values }: Cell): Member | undefined => {
      const member = values[plan.modelSplits + 1];
      return member === undefined
        ? undefined
        : obtain(byName, member, () => ({ member, amount: 0, probability: 1, learns: true }));
    };
    const showings = [...cellsByValue].flatMap(([value, cells]) => {
      const presences = this.sightings.presences(value) + cells.length - 1;
      return cells.map((cell): Showing => ({
        cell,
        value,
        presences,
        member: memberOf(cell),
        counts: false,
      }));
    });
    const few = Math.min(MOST_MEMBERS, Math.ceil(byName.size / 10));
    for (const showing of showings) {
      const { cell, value, member } = showing;
      const [past, now] = [this.sightings.members(value), cellsByValue.get(value) ?? []];
      if (!member || !past || now.length > few) continue;
      const names = [...past.map(([name]) => name), ...now.map(({ values }) => values[plan.modelSplits + 1])];
      if (new Set(names).size > few) continue;
      const earlier = past.find(([name]) => name === member.member)?.[1] ?? 0;
      member.amount += frequently ? cell.count + earlier : 1;
      showing.counts = true;
    }
    const members = [...byName.values()];
    const yardstick = this.crowd.yardstick(members.map(({ amount }) => amount));
    for (const member of members) {
      member.probability = Math.min(1, (yardstick?.probability(member.amount) ?? 1) * members.length);
    }
    return { showings, members };
  }

  private learn({ turn }: ModelStep, showings: Showing[], members: Member[]): void {
    const { plan } = turn;
    const halfLife = Math.max(SHORTEST_HALF_LIFE, Math.ceil(plan.pruneAfter / 2));
    if (++this.updates % halfLife === 0) this.sightings.halve();
    for (const { value, member, cell } of showings) this.sightings.add(value, member?.member, cell.count);
    this.sightings.endInterval();
    if (members.length === 0) return;
    const ordinary = this.outliers.sift(
      turn,
      members.filter(({ learns }) => learns),
      members.length,
      this.updates,
    );
    this.crowd.learn(
      ordinary.map(({ amount }) => amount),
      plan.settings.recency,
    );
  }
}
