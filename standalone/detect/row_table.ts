import type { JsonObject } from '../../common/json';
import type { FileRecord } from '../../server/source/files/data_file';
import { dictionary } from '../../server/source/read/values';

const BLOCK = 2 ** 16;
/** Well under the 2^24 entries that a Map can hold. Later values are stored each time they come. */
const MOST_SHARED = 2 ** 20;

/** A growing list of numbers outside the JavaScript heap. */
class Numbers {
  private readonly blocks: Array<Float64Array | Int32Array> = [];

  constructor(private readonly Block: Float64ArrayConstructor | Int32ArrayConstructor) {}

  set(index: number, value: number): void {
    (this.blocks[index >>> 16] ??= new this.Block(BLOCK))[index & (BLOCK - 1)] = value;
  }

  get(index: number): number {
    return this.blocks[index >>> 16][index & (BLOCK - 1)];
  }
}

/** One field of every row. A value that is not a number is kept once, and rows hold its position. */
class StoredField {
  private readonly cells: Numbers;
  private readonly values: unknown[] = [];
  private readonly positions = new Map<unknown, number>();
  /** Where a field of numbers has a list. */
  private readonly lists = new Map<number, unknown>();

  constructor(
    readonly name: string,
    readonly numeric: boolean,
  ) {
    this.cells = new Numbers(numeric ? Float64Array : Int32Array);
  }

  set(row: number, value: unknown): void {
    if (this.numeric && Array.isArray(value)) this.lists.set(row, value);
    else if (this.lists.size > 0) this.lists.delete(row);
    this.cells.set(row, !this.numeric ? this.positionOf(value) : typeof value === 'number' ? value : NaN);
  }

  get(row: number): unknown {
    const cell = this.cells.get(row);
    if (!this.numeric) return this.values[cell];
    return Number.isNaN(cell) ? this.lists.get(row) : cell;
  }

  private positionOf(value: unknown): number {
    const known = this.positions.get(value);
    if (known !== undefined) return known;
    // A piece of a string keeps the whole alive, and with it 64 KB of the file.
    const own = typeof value === 'string' ? structuredClone(value) : value;
    if (this.positions.size < MOST_SHARED) this.positions.set(own, this.values.length);
    return this.values.push(own) - 1;
  }
}

/** The fields that a detector reads, for all rows of a file, at 12 bytes a row and 4 or 8 for each field. */
export class RowTable {
  size = 0;
  private readonly times = new Numbers(Float64Array);
  private readonly lines = new Numbers(Int32Array);
  private readonly fields: StoredField[];

  constructor(fields: Array<{ name: string; numeric: boolean }>) {
    this.fields = fields.map(({ name, numeric }) => new StoredField(name, numeric));
  }

  add({ line, time, fields }: FileRecord): void {
    const row = this.size++;
    this.times.set(row, time);
    this.lines.set(row, line);
    for (const field of this.fields) field.set(row, fields[field.name]);
  }

  time(row: number): number {
    return this.times.get(row);
  }

  line(row: number): number {
    return this.lines.get(row);
  }

  has(name: string): boolean {
    return this.fields.some((field) => field.name === name);
  }

  /** Moves a field's values in some of the rows to a new field, and gives its name. */
  setApart(name: string, isMoved: (row: number) => boolean): string {
    const source = this.fields.find((field) => field.name === name);
    let own = `${name}_`;
    while (this.has(own)) own += '_';
    const target = new StoredField(own, source?.numeric ?? false);
    for (let row = 0; row < this.size; row++) {
      const moves = isMoved(row);
      target.set(row, moves ? source?.get(row) : undefined);
      if (moves) source?.set(row, undefined);
    }
    this.fields.push(target);
    return own;
  }

  /** Gives one field's value in each row. */
  column(name: string): (row: number) => unknown {
    const field = this.fields.find((each) => each.name === name);
    return (row) => field?.get(row);
  }

  document(row: number): JsonObject {
    const document = dictionary<unknown>();
    for (const field of this.fields) document[field.name] = field.get(row);
    return document;
  }

  /** The rows by time. Those of the same time keep the order of the file. */
  inTimeOrder(): Uint32Array {
    const order = new Uint32Array(this.size).map((_, row) => row);
    const sorted = order.every((row) => row === 0 || this.time(row - 1) <= this.time(row));
    if (sorted) return order;
    const times = new Float64Array(this.size).map((_, row) => this.time(row));
    return order.sort((a, b) => times[a] - times[b] || a - b);
  }
}
