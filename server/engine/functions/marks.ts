import type { Row } from '../../../common/row';
import type { Tally } from './tally';

/** Times or places as numbers. Of those in one square of a grid, only the smallest is kept. */
export class Marks implements Tally<number[]> {
  private readonly marks = new Map<number, number>();

  constructor(
    private readonly read: (row: Row) => number,
    private readonly squareOf: (mark: number) => number,
  ) {}

  add(row: Row): void {
    const mark = this.read(row);
    if (!Number.isNaN(mark)) this.take(mark);
  }

  merge(marks: number[]): void {
    for (const mark of marks) this.take(mark);
  }

  save(): number[] {
    return [...this.marks.values()];
  }

  values(): number[] {
    return this.save().sort((a, b) => a - b);
  }

  private take(mark: number): void {
    const square = this.squareOf(mark);
    this.marks.set(square, Math.min(mark, this.marks.get(square) ?? mark));
  }
}
