import { CATEGORY_FIELD } from '../../../common/analysis';
import type { Cell } from '../buckets/cell';
import { Census, type SavedCensus } from './census';
import { compareText, keyOf, obtain, seriesId } from '../entity';
import type { ModelStep, Turn } from '../models/model';
import type { Plan } from '../plan';
import type { CachedModel } from './model_cache';
import { Frequencies, type SavedFrequencies } from '../rules/frequencies';
import type { Permission } from '../models/temporal/verdict';

/** What is always in memory of one model. */
export interface Entry extends CachedModel {
  readonly key: string;
  readonly values: string[];
  readonly id: string;
  lastSeen: number;
  /** The same, counted in intervals that were not skipped. */
  lastTick: number;
}

export interface Assignment extends ModelStep {
  subject: Entry;
}

interface Assignments {
  steps: Assignment[];
  /** Entities that got no model. */
  leftOut: number;
}

type SavedEntry = [
  values: string[],
  lastSeen: number,
  lastTick: number,
  updates: number,
  bytes: number,
  shelfKey?: string,
];

export interface SavedRegistry {
  entries: SavedEntry[];
  frequencies: [by: SavedFrequencies, over: SavedFrequencies];
  censuses: SavedCensus[];
}

/** Where the detector stands when a registry takes its turn. */
export interface Situation {
  /** Intervals since the first row, without those that were skipped. */
  tick: number;
  allowed: Permission;
  /** How many more entities may be taken on. */
  vacancies: number;
}

/** Early on, a first interval with no more events than this fits a series that was merely quiet until now. */
const FEW_EVENTS = 3;
/** A short warm-up is no reason to know less of the past. */
const ZEROS = 128;

const hasData = (cell: Cell): boolean => cell.count > 0 || cell.tallies.some((t) => t.values().length > 0);
const eventsIn = (cells: Cell[]): number => cells.reduce((events, cell) => events + cell.count, 0);

/** The entities of one analysis: who has a model, who gets one, and who is forgotten. */
export class EntityRegistry {
  readonly entries = new Map<string, Entry>();
  /** For each split field, its distinct values so far. */
  readonly censuses: Census[];
  private readonly by: Frequencies;
  private readonly over: Frequencies;

  constructor(
    public plan: Plan,
    saved?: SavedRegistry,
  ) {
    this.censuses = plan.splits.map((_, s) => new Census(saved?.censuses[s]));
    this.by = new Frequencies(saved?.frequencies[0]);
    this.over = new Frequencies(saved?.frequencies[1]);
    for (const [values, lastSeen, lastTick, updates, bytes, shelfKey] of saved?.entries ?? []) {
      const entry = Object.assign(this.newEntry(values), { lastSeen, lastTick, updates, bytes, shelfKey });
      this.entries.set(entry.key, entry);
    }
  }

  /** The steps of one interval, in an order that the order of rows has no part in. */
  assign(turn: Turn, cells: Iterable<Cell>, situation: Situation): Assignments {
    const only = this.plan.splits.length === 0 ? this.entries.get('') : undefined;
    return only ? this.assignOnly(only, turn, cells, situation) : this.assignAll(turn, cells, situation);
  }

  /** What `assignAll` comes to for the one series of an analysis without split fields, without its maps and lists. */
  private assignOnly(
    subject: Entry,
    turn: Turn,
    all: Iterable<Cell>,
    { tick, allowed }: Situation,
  ): Assignments {
    let cells: Cell[] = [];
    for (const cell of all) if (hasData(cell)) cells = [cell];
    if (cells.length > 0 && !turn.interim) this.note(subject, cells, turn.time, tick);
    const isDue = cells.length > 0 || this.plan.scoresSilence;
    return {
      steps: isDue ? [{ turn, subject, cells, peers: cells.length, allowed, zeros: 0 }] : [],
      leftOut: 0,
    };
  }

  private assignAll(turn: Turn, cells: Iterable<Cell>, situation: Situation): Assignments {
    const { plan, entries } = this;
    const { tick, allowed } = situation;
    const present = this.withoutFrequentMembers(turn, [...cells].filter(hasData), tick);
    const groups = this.grouped(present);
    const peersOf = this.peerCounter(present);
    const mutes = this.excludes('by') && plan.modelSplits > plan.analysis.partition.length;
    const stepOf = (subject: Entry, own: Cell[], zeros = 0): Assignment => {
      if (own.length > 0 && !turn.interim) this.note(subject, own, turn.time, tick);
      const muted = mutes && this.by.isFrequent(subject.key, tick);
      const outcome = muted ? { learn: allowed.learn, report: false } : allowed;
      return { turn, subject, cells: own, peers: peersOf(subject), allowed: outcome, zeros };
    };

    const known = plan.scoresSilence
      ? [...entries.values()]
      : [...groups.keys()].sort().flatMap((key) => entries.get(key) ?? []);
    const steps = known.map((entry) => stepOf(entry, groups.get(entry.key) ?? []));
    const newcomers = [...groups]
      .filter(([key]) => !entries.has(key))
      .sort(([a, own], [b, other]) => eventsIn(other) - eventsIn(own) || compareText(a, b));
    const admitted = newcomers.slice(0, plan.modelSplits === 0 ? 1 : Math.max(0, situation.vacancies));
    const sparse = groups.size < entries.size / 2;
    for (const [key, own] of admitted) {
      const entry = this.newEntry(own[0].values.slice(0, plan.modelSplits));
      if (!turn.interim) this.enrol(key, entry);
      steps.push(stepOf(entry, own, this.wasZero(own, sparse, tick) ? this.zerosAt(tick) : 0));
    }
    if (mutes && !turn.interim) this.by.observe(new Set(groups.keys()), tick);
    return { steps, leftOut: newcomers.length - admitted.length };
  }

  /** Removes and returns the entities unseen for `window` intervals. It looks 20 times in each window. */
  prune(tick: number, window: number): Entry[] {
    if (this.plan.modelSplits === 0 || tick % Math.ceil(window / 20) !== 0) return [];
    return this.remove(({ lastTick }) => tick - lastTick > window);
  }

  /** Removes and returns the categories of partitions that are no longer categorized: their silence is no drop. */
  dismiss(isStopped: (partition: string) => boolean): Entry[] {
    if (!this.plan.splits.includes(CATEGORY_FIELD)) return [];
    return this.remove((entry) => isStopped(this.partitionOf(entry).join()));
  }

  save(): SavedRegistry {
    return {
      entries: [...this.entries.values()].map((e) => [
        e.values,
        e.lastSeen,
        e.lastTick,
        e.updates,
        e.bytes,
        e.shelfKey,
      ]),
      frequencies: [this.by.save(), this.over.save()],
      censuses: this.censuses.map((census) => census.save()),
    };
  }

  private remove(leaves: (entry: Entry) => boolean): Entry[] {
    const gone = [...this.entries.values()].filter(leaves);
    for (const { key } of gone) this.entries.delete(key);
    return gone;
  }

  private newEntry(values: string[]): Entry {
    const id = seriesId(this.plan.index, values);
    return {
      registry: this,
      key: keyOf(values),
      values,
      id,
      lastSeen: 0,
      lastTick: 0,
      updates: 0,
      bytes: 0,
      model: undefined,
      shelfKey: undefined,
    };
  }

  private enrol(key: string, entry: Entry): void {
    this.entries.set(key, entry);
    entry.values.forEach((value, s) => this.censuses[s].add(value));
  }

  private note(entry: Entry, cells: Cell[], time: number, tick: number): void {
    entry.lastSeen = time;
    entry.lastTick = tick;
    for (let s = this.plan.modelSplits; s < this.censuses.length; s++) {
      for (const { values } of cells) this.censuses[s].add(values[s]);
    }
  }

  private excludes(field: 'by' | 'over'): boolean {
    const { analysis } = this.plan;
    return analysis[field] !== undefined && [field, 'all'].includes(analysis.exclude_frequent);
  }

  private partitionOf({ values }: { values: string[] }): string[] {
    return values.slice(0, this.plan.analysis.partition.length);
  }

  private withoutFrequentMembers(turn: Turn, cells: Cell[], tick: number): Cell[] {
    if (!this.excludes('over')) return cells;
    const members = cells.map((cell) => keyOf([...this.partitionOf(cell), ...cell.values.slice(-1)]));
    const kept = cells.filter((_, c) => !this.over.isFrequent(members[c], tick));
    if (!turn.interim) this.over.observe(new Set(members), tick);
    return kept;
  }

  private grouped(cells: Cell[]): Map<string, Cell[]> {
    const { modelSplits, splits } = this.plan;
    if (modelSplits === splits.length) return new Map(cells.map((cell) => [cell.key, [cell]]));
    const groups = new Map<string, Cell[]>();
    for (const cell of cells.sort((a, b) => compareText(a.key, b.key))) {
      obtain(groups, keyOf(cell.values.slice(0, modelSplits)), () => []).push(cell);
    }
    return groups;
  }

  private peerCounter(cells: Cell[]): (entry: Entry) => number {
    const { over, partition } = this.plan.analysis;
    if (!over || partition.length === 0) return () => cells.length;
    const counts = new Map<string, number>();
    for (const cell of cells) {
      const key = keyOf(this.partitionOf(cell));
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return (entry) => counts.get(keyOf(this.partitionOf(entry))) ?? 1;
  }

  /**
   * Whether a newcomer's past is taken to be 0. That of a by value is. A partition has a baseline of its own,
   * so one that joins busy ones, such as a new host, warms up instead.
   */
  private wasZero(cells: Cell[], sparse: boolean, tick: number): boolean {
    const { scoresSilence, measures, analysis, config } = this.plan;
    if (!scoresSilence || !measures.every(({ zeroWhenEmpty }) => zeroWhenEmpty)) return false;
    if ((config.model.imputation ?? 'zero') !== 'zero') return false;
    return analysis.by !== undefined || sparse || (tick < this.plan.warmUp && eventsIn(cells) <= FEW_EVENTS);
  }

  private zerosAt(tick: number): number {
    const { warmUp, shingleSize } = this.plan.settings;
    return Math.min(tick, Math.max(warmUp, ZEROS) + shingleSize);
  }
}
