/** Counts for the search for causes, made by OpenSearch. */
import {
  CAUSE_LIMITS,
  emptyTally,
  type Breakdown,
  type Levels,
  type Period,
  type PeriodDocuments,
  type Quantity,
  type Slice,
  type Tallies,
} from '../../../common/breakdown';
import type { JsonObject } from '../../../common/json';
import { meterOf, type Bucket, type Meter } from './meters';
import { anyOf, type Selection } from './selection';

interface Terms {
  sum_other_doc_count: number;
  buckets: Array<Bucket & { key: string | number; key_as_string?: string }>;
}

const PERCENTS = [5, 50, 95];

const valueOf = ({ key, key_as_string: text }: Terms['buckets'][number]): string => text ?? String(key);

export class IndexDocuments implements PeriodDocuments {
  /** By field, for those with too many values: the ones that are searched. */
  private largest?: Promise<Map<string, string[]>>;

  constructor(
    readonly periods: Period[],
    private readonly selection: Selection,
    /** The fields that may have more values than are searched. */
    private readonly crowded: string[],
    /** The documents that a count is limited to. */
    private readonly matching?: JsonObject,
  ) {}

  async levels(name: string): Promise<Array<Levels | undefined>> {
    const { field } = this.selection.column(name);
    const buckets = await this.byPeriod({
      ends: { stats: { field } },
      middle: { percentiles: { field, percents: PERCENTS, keyed: false } },
    });
    return buckets.map((bucket) => {
      const { count, min, max } = bucket.ends as Record<'count' | 'min' | 'max', number>;
      const [low, median, high] = (bucket.middle as { values: Array<{ value: number }> }).values.map(
        ({ value }) => value,
      );
      return count > 0 ? { min, low, median, high, max } : undefined;
    });
  }

  async breakdown(quantity: Quantity, { within, without }: Slice, fields: string[]): Promise<Breakdown> {
    const { selection, matching, periods } = this;
    const fieldOf = (name: string): string => selection.column(name).field;
    const meter = meterOf(quantity, { fieldOf, matching, countField: selection.source.count_field });
    const largest = await (this.largest ??= this.largestValues(meter));
    const [inside, ...outside] = await Promise.all([within, ...without].map((where) => selection.at(where)));
    const groups = fields.map((name, f) => [
      `f${f}`,
      { terms: { ...this.termsOf(name), include: largest.get(name) }, aggs: meter.aggs },
    ]);
    const buckets = await this.byPeriod({ ...meter.aggs, ...Object.fromEntries(groups) }, [
      { bool: { filter: inside, must_not: outside } },
    ]);
    const termsOf = (f: number): Terms[] => buckets.map((bucket) => bucket[`f${f}`] as Terms);
    const valuesOf = (f: number): Map<string, Tallies> => {
      const values = new Map<string, Tallies>();
      termsOf(f).forEach((terms, period) => {
        for (const bucket of terms.buckets.filter(({ key }) => key !== '')) {
          const tallies = values.get(valueOf(bucket)) ?? periods.map(emptyTally);
          tallies[period] = meter.read(bucket);
          values.set(valueOf(bucket), tallies);
        }
      });
      return values;
    };
    return {
      total: buckets.map(meter.read),
      fields: new Map(fields.map((name, f) => [name, valuesOf(f)])),
      cut: fields.filter(
        (name, f) => largest.has(name) || termsOf(f).some((terms) => terms.sum_other_doc_count > 0),
      ),
    };
  }

  private termsOf(name: string): JsonObject {
    const { field, mapping } = this.selection.column(name);
    // As a number in JSON, an identifier beyond 2^53 would lose its last digits.
    return { field, size: CAUSE_LIMITS.values, ...(mapping?.types.join() === 'long' && { format: '0' }) };
  }

  private async byPeriod(aggs: JsonObject, filters: JsonObject[] = []): Promise<Bucket[]> {
    const { selection, periods } = this;
    const each = periods.map((period, p) => [`p${p}`, { filter: selection.during(period), aggs }]);
    const reply = await selection.search<Record<string, Bucket>>(
      { aggs: Object.fromEntries(each) },
      periods,
      filters,
    );
    return periods.flatMap((_, p) => reply.aggregations?.[`p${p}`] ?? []);
  }

  /**
   * What accounts for a rise is among the largest values of the incident, and for a drop among those of other times.
   * They are then counted in every period, so that none seems absent where it was only small.
   */
  private async largestValues({ aggs: metrics, order }: Meter): Promise<Map<string, string[]>> {
    const { selection, periods, crowded } = this;
    if (crowded.length === 0) return new Map();
    const lists = crowded.flatMap((name, f) => [
      [`n${f}`, { terms: this.termsOf(name) }],
      ...(order
        ? [
            [
              `a${f}`,
              {
                terms: { ...this.termsOf(name), order: { [order]: 'desc' } },
                aggs: { amount: metrics.amount },
              },
            ],
          ]
        : []),
    ]);
    const [incident, ...others] = periods.map((period) => selection.during(period));
    const aggs = Object.fromEntries(lists);
    const { aggregations = {} } = await selection.search<Record<string, Record<string, Terms | undefined>>>(
      { aggs: { incident: { filter: incident, aggs }, others: { filter: anyOf(others), aggs } } },
      periods,
    );
    const largest = new Map<string, string[]>();
    crowded.forEach((name, f) => {
      const found = Object.values(aggregations).flatMap((side) =>
        [side[`a${f}`] ?? [], side[`n${f}`] ?? []].flat(),
      );
      const inTurn = found
        .flatMap(({ buckets }) => buckets.map((bucket, rank) => ({ value: valueOf(bucket), rank })))
        .sort((a, b) => a.rank - b.rank);
      const values = [...new Set(inTurn.map(({ value }) => value))];
      if (found.some((terms) => terms.sum_other_doc_count > 0))
        largest.set(name, values.slice(0, CAUSE_LIMITS.values));
    });
    return largest;
  }
}
