/** Reads all the documents of a few stretches of time, for the planner. */
import type { TimeRange } from '../../../common/advice';
import type { Hit } from '../../../common/cluster';
import type { JsonObject } from '../../../common/json';
import { sampleOf, type Sample } from '../../../common/planner/profile';
import type { MappedField } from '../field_types';
import { resultWindowOf, timeSort } from '../read/raw';
import { joinValues } from '../read/values';
import type { Searcher } from '../searcher';
import { latestOf, type Period } from './period';

/** For one sample. Its size is judged by the newest `pilot` documents. */
const MOST = { documents: 6000, deep: 10_000, characters: 16_000_000, pilot: 50 };
/** OpenSearch's default for `index.max_docvalue_fields_search`. */
const DOC_VALUE_FIELDS = 100;
/** Each stretch ends where this share of the period's documents is still to come. */
const ENDS = [0, 0.4, 0.8];

interface Timed {
  time: number;
  fields: NonNullable<Hit<unknown>['fields']>;
}

export class Stretches {
  private readonly body: JsonObject;
  private affordable = Infinity;

  constructor(
    private readonly searcher: Searcher,
    private readonly fields: MappedField[],
    private readonly period: Period,
  ) {
    const columns = fields.filter(({ aggregatable }) => aggregatable).slice(0, DOC_VALUE_FIELDS);
    this.body = {
      sort: timeSort(searcher.scope.time_field ?? '', 'desc'),
      _source: false,
      docvalue_fields: columns.map(({ name }) => name),
      fields: fields.filter((field) => !columns.includes(field)).map(({ name }) => name),
    };
  }

  /** All of a small period, and otherwise its end and two earlier parts. */
  async spread(): Promise<Sample> {
    const { period } = this;
    const pilot = await this.newest(period, MOST.pilot);
    this.affordable = Math.ceil((MOST.characters * MOST.pilot) / JSON.stringify(pilot).length);
    const size = Math.min(MOST.documents, this.affordable);
    if (period.documents <= size) return this.sample(await this.newest(period, size + 1));
    let [documents, end] = [[] as Timed[], period.end];
    for (const later of ENDS) {
      if (later > 0) end = Math.min(end, latestOf(period, later * period.documents).start);
      const stretch = await this.newest({ start: period.start, end }, Math.ceil(size / ENDS.length));
      documents = documents.concat(stretch);
      end = stretch.at(-1)?.time ?? end;
    }
    return this.sample(documents);
  }

  /** One long stretch at the end, of the documents that pass the filters. */
  async deep(filters: JsonObject[]): Promise<Sample> {
    return this.sample(await this.newest(this.period, this.depth, filters));
  }

  get depth(): number {
    return Math.min(MOST.deep, this.affordable);
  }

  /** Newest first, and without the last time if the size cuts through it. */
  private async newest(range: TimeRange, size: number, filters: JsonObject[] = []): Promise<Timed[]> {
    try {
      const { hits } = await this.searcher.search({ ...this.body, size }, { range, filters });
      const all = hits.hits.map(({ sort, fields = {} }) => ({ time: Number(sort?.[0]), fields }));
      const whole = all.length < size ? all : all.filter(({ time }) => time > all[size - 1].time);
      return whole.length > 0 ? whole : all;
    } catch (error) {
      const allowed = resultWindowOf(error);
      if (!(allowed < size)) throw error;
      return this.newest(range, allowed, filters);
    }
  }

  private sample(documents: Timed[]): Sample {
    const numbers = new Set(this.fields.flatMap(({ name, kind }) => (kind === 'number' ? [name] : [])));
    const names = this.fields.map(({ name }) => name);
    return sampleOf(documents, names, ({ fields }, name) => {
      const values = Object.hasOwn(fields, name) ? fields[name].filter((value) => value !== null) : [];
      if (values.length === 0) return undefined;
      return numbers.has(name) ? Number(values[0]) : joinValues(values);
    });
  }
}
