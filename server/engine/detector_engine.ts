import type { Category } from '../../common/category';
import type { DetectorConfig } from '../../common/detector';
import { intervalStart } from '../../common/duration';
import type { IntervalResult } from '../../common/result';
import type { Row } from '../../common/row';
import type { Rescale } from '../../common/score';
import type { Bucket } from './buckets/bucket';
import { Intake } from './buckets/intake';
import { Capacity, categorizerLimit } from './capacity';
import { Categorizer } from './categories/categorizer';
import type {
  Checkpoint,
  EngineOptions,
  EngineStats,
  ProfileQuery,
  RuleContext,
  SeriesProfile,
} from './contract';
import { nameKinds, withInterval } from './message_kinds';
import type { SavedCensus } from './state/census';
import { modelFingerprint } from './state/fingerprint';
import { newLedger, readHead, writeHead, type Head, type Ledger } from './state/checkpoint';
import { ENTRY_BYTES, plansOf } from './plan';
import { fieldCountsOf, profilesOf, progressOf } from './profile';
import { ModelCache } from './state/model_cache';
import { EntityRegistry, type Entry } from './state/entity_registry';
import { judged, planRound, runRounds, unscoredIn, type Round, type Setting } from './round';
import { Rulebook } from './rules/rulebook';
import { intervalResult } from './scores/interval';

/** A piece ends at this many results. Where models take turns on the shelf, longer pieces save trips. */
const PIECE = { intervals: 2000, steps: 20_000, shelvedSteps: 100_000 };
/** Near the memory limit, entities are forgotten this many times sooner. */
const HARDER_PRUNING = 4;

/**
 * Rows in, results out. Results depend only on the settings and on the rows of each interval. Methods may be
 * called while others are in flight. If `advance` fails, the engine is of no more use: release it and restore.
 */
export class DetectorEngine {
  /** May be moved at any time. The next piece, or `trim`, applies it. */
  memoryBudget: number;
  maxEntities: number;
  /** Sees each interval once its models have run. */
  onRound?: (round: Round) => void;
  private readonly parameters: EngineOptions['parameters'];
  private readonly ledger: Ledger;
  private readonly registries: EntityRegistry[];
  private categorizer?: Categorizer;
  private readonly cache: ModelCache;
  private intake: Intake;
  private rulebook: Rulebook;
  private queue: Promise<unknown> = Promise.resolve();
  /** Of a half-done piece, which must never be carried on or checkpointed. */
  private failure?: { error: unknown };

  private constructor(
    private config: DetectorConfig,
    { shelf, memoryBudget = Infinity, maxEntities = Infinity, start, context, parameters }: EngineOptions,
    head?: Head,
  ) {
    const { categorization } = config;
    const plans = plansOf(config, (this.parameters = parameters));
    this.memoryBudget = memoryBudget;
    this.maxEntities = maxEntities;
    this.ledger = head?.ledger ?? newLedger(start === undefined ? undefined : this.startOf(start));
    this.registries = plans.map((plan, p) => new EntityRegistry(plan, head?.rosters[p]));
    if (categorization) {
      this.categorizer = head?.categorizer
        ? Categorizer.restore(categorization, head.categorizer, categorizerLimit(config))
        : new Categorizer(categorization, categorizerLimit(config));
    }
    this.cache = new ModelCache(shelf, () => this.memoryBudget - this.fixedBytes);
    this.intake = new Intake(config, plans, this.categorizer, head?.intake);
    this.rulebook = new Rulebook(context);
  }

  static create(config: DetectorConfig, options: EngineOptions): DetectorEngine {
    return new DetectorEngine(config, options);
  }

  /** Throws `CheckpointError`. Models are fetched when needed, so a damaged one throws it later. */
  static restore(config: DetectorConfig, checkpoint: Checkpoint, options: EngineOptions): DetectorEngine {
    return new DetectorEngine(config, options, readHead(config, checkpoint.head));
  }

  /** The start of the first open interval. Without `start`, there is none until an interval is closed. */
  get cursor(): number | undefined {
    return this.ledger.cursor;
  }

  /** Takes rows in any order. Returns how many were dropped because their interval is closed. */
  add(rows: Iterable<Row>): number {
    const dropped = this.intake.add(rows, this.cursor ?? -Infinity);
    this.ledger.lateRows += dropped;
    return dropped;
  }

  /** Scores and learns every interval that ends by `until`; for `Infinity`, up to the last row. */
  async *advance(until: number): AsyncGenerator<IntervalResult[]> {
    const end = until === Infinity ? (this.intake.times().at(-1) ?? NaN) + this.config.interval_ms : until;
    for (;;) {
      const piece = await this.exclusively(() =>
        this.nextPiece(end).catch((error: unknown) => {
          this.failure = { error };
          throw error;
        }),
      );
      if (piece.length === 0) return;
      yield piece;
    }
  }

  /** Closes every interval that ends by `until`, without scoring or learning. */
  skip(until: number): void {
    this.ledger.cursor = Math.max(this.cursor ?? -Infinity, this.startOf(until));
    this.intake.discard(-Infinity, this.ledger.cursor);
  }

  /** Results so far for the open intervals that hold rows and start before `until`. Changes nothing. */
  interim(until: number = Infinity): Promise<IntervalResult[]> {
    return this.exclusively(async () => {
      const { normalization } = this.ledger;
      const setting = this.setting(true);
      const times = this.intake.times().filter((time) => time < until);
      const rounds = times.map((time) => this.plan(setting, time, this.intake.peek(time)));
      const subjects = rounds.flatMap(({ analyses }) =>
        analyses.flatMap(({ tasks }) => tasks.map((task) => task.subject)),
      );
      const enrolled = new Set(this.entries());
      await runRounds(rounds, this.cache, false).finally(() =>
        this.cache.forget(subjects.filter((entry) => !enrolled.has(entry))),
      );
      for (const round of rounds) this.onRound?.(round);
      return rounds.map((round) =>
        intervalResult(this.config, judged(round), { ...normalization, pending: [] }),
      );
    });
  }

  /** Forgets the rows of the open intervals that overlap [`from`, `to`), so that they can be added again. */
  discard(from: number = -Infinity, to: number = Infinity): void {
    this.intake.discard(this.startOf(from), to);
  }

  /** Applies new rules, names and limits from the next piece. Sensitivity and warm-up wait for a restore. */
  configure(config: DetectorConfig): void {
    if (modelFingerprint(config) !== modelFingerprint(this.config)) {
      throw new Error('These settings need a new model: compare modelFingerprint first.');
    }
    const { sensitivity, warm_up } = this.config.model;

    this.config = { ...config, model: { ...config.model, sensitivity, warm_up } };
    const plans = plansOf(this.config, this.parameters);
    this.registries.forEach((registry, r) => (registry.plan = plans[r]));
    if (config.categorization && this.categorizer) {
      this.categorizer = Categorizer.restore(
        config.categorization,
        this.categorizer.save(),
        categorizerLimit(config),
      );
    }
    this.intake = new Intake(this.config, plans, this.categorizer, this.intake.save());
  }

  /** Applies new filter lists and calendar events from the next piece. */
  setContext(context: RuleContext): void {
    this.rulebook = new Rulebook(context);
  }

  /** Shelves models until the rest fit the budget. */
  trim(): Promise<void> {
    return this.exclusively(() => this.cache.trim());
  }

  /** Shelves the models that have changed since they were last shelved. */
  checkpoint(): Promise<Checkpoint> {
    return this.exclusively(async () => {
      await this.cache.shelveChanged();
      const head = writeHead(this.config, {
        ledger: this.ledger,
        rosters: this.registries.map((registry) => registry.save()),
        intake: this.intake.save(),
        categorizer: this.categorizer?.save(),
      });
      return { head, keys: this.entries().flatMap(({ shelfKey }) => shelfKey ?? []) };
    });
  }

  stats(): EngineStats {
    const { ledger, categorizer, cache } = this;
    const bytes = this.fixedBytes + cache.bytes;
    const { capacity } = this.setting(false);
    const tight = capacity.isTight || categorizer?.memoryStatus === 'soft_limit';
    const full =
      ledger.leftOut > 0 ||
      (ledger.leftShort > 0 && capacity.isFull) ||
      categorizer?.memoryStatus === 'hard_limit';
    return {
      bytes,
      peak_bytes: Math.max(ledger.peakBytes, bytes),
      memory_status: full ? 'hard_limit' : tight ? 'soft_limit' : 'ok',
      model_count: this.modelCount,
      active_models: cache.size,
      entities_left_out: ledger.leftOut,
      intervals_left_short: ledger.leftShort,
      ...fieldCountsOf(this.registries),
      ...progressOf(this.registries, this.config.model.warm_up),
      ...(ledger.unscored && { unscored: ledger.unscored }),
      late_rows: ledger.lateRows,
      ...(ledger.lastDataTime !== undefined && { last_data_time: ledger.lastDataTime }),
      ...(categorizer && {
        categorizer: categorizer.stats(),
        categorizer_partitions: categorizer.partitionStats(),
      }),
    };
  }

  /** A page of the models, oldest first within each analysis. It loads none of them. */
  profiles(query: ProfileQuery = {}): { total: number; series: SeriesProfile[] } {
    return profilesOf(this.registries, query);
  }

  /** For each analysis and split field, the distinct values so far. */
  censuses(): SavedCensus[][] {
    return this.registries.map(({ censuses }) => censuses.map((census) => census.save()));
  }

  /** The categories that are new or have had a message since the last call. */
  takeCategories(): Category[] {
    return this.categorizer?.takeChanged() ?? [];
  }

  /** What has to be done to the scores of earlier results since the last call, in order. */
  takeRescales(): Rescale[] {
    return this.ledger.normalization.pending.splice(0);
  }

  /** Frees the models in memory, and leaves the shelf as it is. */
  release(): void {
    this.cache.release();
  }

  private get modelCount(): number {
    return this.registries.reduce((count, { entries }) => count + entries.size, 0);
  }

  /** What cannot go to the shelf. */
  private get fixedBytes(): number {
    return this.modelCount * ENTRY_BYTES + (this.categorizer?.bytes ?? 0);
  }

  private entries(): Entry[] {
    return this.registries.flatMap(({ entries }) => [...entries.values()]);
  }

  private startOf(time: number): number {
    return intervalStart(time, this.config.interval_ms);
  }

  private setting(interim: boolean): Setting {
    const { config, registries, rulebook } = this;
    return {
      config,
      registries,
      rulebook,
      interim,
      capacity: new Capacity(config, registries, this.maxEntities, this.ledger.share),
    };
  }

  private plan(setting: Setting, time: number, bucket: Bucket | undefined): Round {
    const { ledger, categorizer } = this;
    const round = planRound(setting, time, ledger.tick, bucket);
    if (categorizer) nameKinds(round, categorizer, ledger.categoryCounts?.[0] ?? Infinity);
    return round;
  }

  private exclusively<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(() => (this.failure ? Promise.reject(this.failure.error) : work()));
    this.queue = done.catch(() => undefined);
    return done;
  }

  private async nextPiece(until: number): Promise<IntervalResult[]> {
    const { ledger, config } = this;
    const setting = this.setting(false);
    const rounds: Round[] = [];
    const pruned: Entry[][] = [];
    let [time, steps] = [ledger.cursor ?? this.intake.times()[0], 0];
    while (time + config.interval_ms <= until && rounds.length < PIECE.intervals) {
      if (this.categorizer) ledger.categoryCounts = withInterval(ledger.categoryCounts, this.categorizer);
      const bucket = this.intake.close(time);
      if (config.categorization?.stop_on_warn) {
        pruned.push(
          this.registries.flatMap((r) => r.dismiss((value) => this.categorizer?.isStopped(value) ?? false)),
        );
      }
      const round = this.plan(setting, time, bucket);
      const haste = setting.capacity.isTight ? HARDER_PRUNING : 1;
      pruned.push(this.registries.flatMap((r) => r.prune(ledger.tick, Math.ceil(r.plan.pruneAfter / haste))));
      rounds.push(round);
      if (round.events > 0 || ledger.tick > 0 || this.modelCount > 0) ledger.tick++;
      ledger.cursor = time += config.interval_ms;
      for (const { tasks } of round.analyses) steps += tasks.length;
      if (steps >= (setting.capacity.committed > this.memoryBudget ? PIECE.shelvedSteps : PIECE.steps)) break;
    }
    if (rounds.length === 0) return [];
    await runRounds(rounds, this.cache, true);
    ledger.peakBytes = Math.max(ledger.peakBytes, this.fixedBytes + this.cache.peakBytes);
    this.cache.forget(pruned.flat());
    return rounds.map((round) => {
      this.onRound?.(round);
      const interval = judged(round);
      const leftOut = interval.tasks.reduce(
        (sum, { judgement }) => sum + (judgement?.leftOut ?? 0),
        round.leftOut,
      );
      if (round.events > 0)
        [ledger.lastDataTime, ledger.leftOut, ledger.unscored] = [round.time, leftOut, unscoredIn(round)];
      if (leftOut > 0) ledger.leftShort++;
      return intervalResult(config, interval, ledger.normalization);
    });
  }
}
