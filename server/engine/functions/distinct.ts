import type { Feature } from '../../../common/analysis';
import type { Row } from '../../../common/row';
import { numberOf, type Tally } from './tally';

type Saved = [texts: string[], given: number];

/** The distinct values of a field, and a measure of them. */
export class Distinct implements Tally<Saved> {
  private readonly texts = new Set<string>();
  /** What the user's own aggregations have measured already. */
  private given = 0;

  constructor(
    private readonly feature: Feature,
    private readonly measure: (texts: Set<string>) => number,
  ) {}

  add(row: Row): void {
    const given = row.aggregations ? numberOf(row.aggregations[this.feature.id]) : NaN;
    const value = row.fields[this.feature.field ?? ''];
    if (!Number.isNaN(given)) this.given += given;
    else if (value !== undefined) this.texts.add(String(value));
  }

  merge([texts, given]: Saved): void {
    for (const text of texts) this.texts.add(text);
    this.given += given;
  }

  save(): Saved {
    return [[...this.texts], this.given];
  }

  values(): number[] {
    return this.texts.size + this.given > 0 ? [this.measure(this.texts) + this.given] : [];
  }
}
