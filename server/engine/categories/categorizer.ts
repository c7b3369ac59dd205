import type { Categorization } from '../../../common/categorization';
import type {
  CategorizerMemoryStatus,
  CategorizerStats,
  Category,
  MessageToken,
  PartitionCategorizerStats,
} from '../../../common/category';
import { ByteReader, ByteWriter } from '../state/bytes';
import { hashString } from '../random';
import { createAnalyzer, piecesOf, type AnalyzedMessage, type Analyzer } from './analyzer';
import {
  cover,
  lineOf,
  newCategory,
  newExample,
  readCategory,
  readList,
  textBytes,
  writeCategory,
  writeList,
  type CategoryState,
} from './category_state';
import { detached } from './characters';
import { describe } from './description';
import { Partition } from './partition';
import { RECENT_LINES_BYTES, RecentLines } from './recent_lines';
import { Wording } from './skeleton';

/**
 * Skeletons are stored as hashes of the words that a `Wording` keeps, so a change to either is a new format.
 * Format 2 starts with the number of categories that were made in format 1.
 */
const FORMAT = 2;
const SOFT_LIMIT_SHARE = 0.8;
const PARTITION_BYTES = 600;

export interface MessageContext {
  /** The value of the partition field. Ignored unless categorization is per partition. */
  partition?: string;
  /** From the cluster's `_analyze`, if the analyzer needs it. */
  tokens?: MessageToken[];
  /** How many documents the message stands for. */
  count?: number;
}

/** Sorts log messages into categories as they arrive. The same messages in the same order give the same ids. */
export class Categorizer {
  private readonly analyze: Analyzer;
  private readonly wholePaths: boolean;
  private readonly recent: RecentLines | undefined;
  private readonly partitions = new Map<string, Partition>();
  /** A category's id is its position plus 1. */
  private readonly states: CategoryState[] = [];
  private readonly changed = new Set<CategoryState>();
  private used = RECENT_LINES_BYTES;
  /** The size that the last refused category would have led to, or 0. */
  private wanted = 0;
  /** Documents refused in partitions for which there was no room at all. */
  private homeless = 0;
  /** The categories up to this id were made in format 1. */
  private inherited = 0;

  /** `memoryLimit` is in bytes and may be moved at any time. Lowering it frees nothing. */
  constructor(
    private readonly settings: Categorization,
    public memoryLimit = Infinity,
  ) {
    this.analyze = createAnalyzer(settings);
    this.recent = settings.analyzer || settings.filters.length > 0 ? undefined : new RecentLines();
    this.wholePaths = piecesOf(settings.analyzer)?.tokenizer.type === 'ml_standard';
  }

  static restore(settings: Categorization, saved: Uint8Array, memoryLimit = Infinity): Categorizer {
    const categorizer = new Categorizer(settings, memoryLimit);
    categorizer.read(new ByteReader(saved));
    return categorizer;
  }

  /** The categories of a saved `later` state, under their ids, with the counts that they had in an `earlier` one. */
  static recounted(settings: Categorization, later: Uint8Array, earlier: Uint8Array): Uint8Array {
    const [kept, counted] = [later, earlier].map((saved) => Categorizer.restore(settings, saved));
    if (kept.size < counted.size) return earlier;
    for (const state of kept.states) state.matches = counted.states[state.id - 1]?.matches ?? 0;
    for (const partition of kept.partitions.values()) {
      const { documents = 0, failures = 0, stopped = false } = counted.partitions.get(partition.value) ?? {};
      Object.assign(partition, { documents, failures, stopped });
    }
    kept.changed.clear();
    return kept.save();
  }

  /** The message's category; none in a stopped partition, or if a new one would pass the memory limit. */
  categorize(
    message: string,
    { partition: value, tokens, count = 1 }: MessageContext = {},
  ): number | undefined {
    const key = this.keyOf(value);
    let partition = this.partitions.get(key);
    if (partition && this.halts(partition)) return undefined;
    const recalled = this.recent?.recall(message, key === '' ? 0 : hashString(key, 0)) ?? 0;
    let category = recalled > 0 ? this.states[recalled - 1] : undefined;
    let line = message;
    const isRecalled = category?.partition === key;
    if (!isRecalled) {
      const analyzed = this.analyze(message, tokens);
      const wording = new Wording(analyzed);
      category =
        partition?.inherited?.find(new Wording(analyzed, true)) ??
        partition?.index.find(wording) ??
        this.create(key, wording, message, analyzed);
      if (category && !wording.bare) this.recent?.remember(category.id);
      partition ??= this.partitions.get(key);
      line = lineOf(message, analyzed);
    }
    if (!category || !partition) {
      if (partition) partition.failures += count;
      else this.homeless += count;
      return undefined;
    }
    cover(category, message, line, isRecalled);
    this.keepExample(category, message);
    partition.count(category, count);
    partition.stopped = this.settings.stop_on_warn && partition.status === 'warn';
    this.changed.add(category);
    return category.id;
  }

  /** The known category that `categorize` would give, if any. Learns and counts nothing. */
  lookup(message: string, { partition: value, tokens }: MessageContext = {}): number | undefined {
    const partition = this.partitions.get(this.keyOf(value));
    if (!partition || this.halts(partition)) return undefined;
    const analyzed = this.analyze(message, tokens);
    return (
      partition.inherited?.find(new Wording(analyzed, true)) ?? partition.index.find(new Wording(analyzed))
    )?.id;
  }

  isStopped(value: string | undefined): boolean {
    const partition = this.partitions.get(this.keyOf(value));
    return partition !== undefined && this.halts(partition);
  }

  category(id: number): Category | undefined {
    const state = this.states[id - 1];
    return state && this.resultOf(state);
  }

  /** The text between the slots of a category's template. A wider template has another list. */
  literalsOf(id: number): string[] | undefined {
    return this.states[id - 1]?.template.literals;
  }

  /** The highest id. */
  get size(): number {
    return this.states.length;
  }

  categories(): Category[] {
    return this.states.map((state) => this.resultOf(state));
  }

  /** The categories that are new or have had a message since the last call. */
  takeChanged(): Category[] {
    const states = [...this.changed].sort((a, b) => a.id - b.id);
    this.changed.clear();
    return states.map((state) => this.resultOf(state));
  }

  /** The sums over all partitions; `warn` if any partition is. */
  stats(): CategorizerStats {
    const each = [...this.partitions.values()].map((partition) => partition.stats());
    const sum = (name: Exclude<keyof CategorizerStats, 'categorization_status'>): number =>
      each.reduce((total, stats) => total + stats[name], 0);
    return {
      categorization_status: each.some((stats) => stats.categorization_status === 'warn') ? 'warn' : 'ok',
      categorized_doc_count: sum('categorized_doc_count'),
      total_category_count: sum('total_category_count'),
      frequent_category_count: sum('frequent_category_count'),
      rare_category_count: sum('rare_category_count'),
      dead_category_count: sum('dead_category_count'),
      failed_category_count: sum('failed_category_count') + this.homeless,
    };
  }

  /** Empty unless categorization is per partition. */
  partitionStats(): PartitionCategorizerStats[] {
    if (!this.settings.per_partition) return [];
    return [...this.partitions.values()].map((partition) => ({
      partition_field_value: partition.value,
      ...partition.stats(),
      stopped: this.halts(partition),
    }));
  }

  /** An estimate of the heap in use. */
  get bytes(): number {
    return this.used;
  }

  get memoryStatus(): CategorizerMemoryStatus {
    if (Math.max(this.wanted, this.used) > this.memoryLimit) return 'hard_limit';
    return this.used > SOFT_LIMIT_SHARE * this.memoryLimit ? 'soft_limit' : 'ok';
  }

  save(): Uint8Array {
    const writer = new ByteWriter()
      .version(FORMAT)
      .uint(this.inherited)
      .uint(this.used)
      .uint(this.wanted)
      .f64(this.homeless);
    writeList(writer, [...this.partitions.values()], ({ value, documents, failures, stopped }) =>
      writer.string(value).f64(documents).f64(failures).bool(stopped),
    );
    writeList(writer, this.states, (state) => {
      writeCategory(writer, state);
      writer.bool(this.changed.has(state));
    });
    return writer.finish();
  }

  private read(reader: ByteReader): void {
    this.inherited = reader.version('categorizer', FORMAT) === 1 ? Infinity : reader.uint();
    [this.used, this.wanted, this.homeless] = [reader.uint(), reader.uint(), reader.f64()];
    readList(reader, () => {
      const partition = this.partitionFor(reader.string());
      [partition.documents, partition.failures, partition.stopped] = [
        reader.f64(),
        reader.f64(),
        reader.bool(),
      ];
    });
    readList(reader, () => {
      const state = readCategory(reader, this.states.length + 1);
      this.adopt(state);
      if (reader.bool()) this.changed.add(state);
    });
    this.inherited = Math.min(this.inherited, this.states.length);
  }

  private keyOf(value: string | undefined): string {
    return this.settings.per_partition ? (value ?? '') : '';
  }

  /** Turning `stop_on_warn` off lets a stopped partition go on. */
  private halts(partition: Partition): boolean {
    return partition.stopped && this.settings.stop_on_warn;
  }

  private partitionFor(key: string): Partition {
    const partition = this.partitions.get(key) ?? new Partition(detached(key));
    this.partitions.set(partition.value, partition);
    return partition;
  }

  private create(
    key: string,
    wording: Wording,
    message: string,
    analyzed: AnalyzedMessage,
  ): CategoryState | undefined {
    if (this.memoryStatus === 'hard_limit') return undefined;
    const id = this.states.length + 1;
    const state = newCategory({ id, partition: key, skeleton: wording.skeleton() }, message, analyzed);
    const size = this.used + state.bytes + (this.partitions.has(key) ? 0 : PARTITION_BYTES + textBytes(key));
    if (size > this.memoryLimit) {
      this.wanted = size;
      return undefined;
    }
    [this.used, this.wanted] = [size, 0];
    this.adopt(state);
    return state;
  }

  private adopt(state: CategoryState): void {
    const partition = this.partitionFor(state.partition);
    state.partition = partition.value;
    partition.add(state, state.id <= this.inherited);
    this.states.push(state);
  }

  private keepExample(category: CategoryState, message: string): void {
    if (category.examples.length >= this.settings.examples_limit) return;
    const example = newExample(category, message);
    if (example === undefined || this.used + textBytes(example) > this.memoryLimit) return;
    // A category without any example is of little use, so the first is kept past the soft limit.
    if (category.examples.length > 0 && this.memoryStatus !== 'ok') return;
    category.examples.push(example);
    this.used += textBytes(example);
  }

  private resultOf(state: CategoryState): Category {
    return {
      category_id: state.id,
      ...(this.settings.per_partition && { partition_field_value: state.partition }),
      ...describe(state.template, state, this.wholePaths),
      max_matching_length: state.maxLength,
      examples: state.examples.slice(0, this.settings.examples_limit),
      num_matches: state.matches,
    };
  }
}
