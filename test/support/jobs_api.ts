import assert from 'node:assert';
import { bodyOf } from './http';
import type { Driftwood } from './driftwood';
import { createIndex, indexDocuments } from './opensearch';
import { until } from './until';

export const J = '/anomaly_detectors';
export const F = '/datafeeds';

/** A job over the time field `t`, at one minute. `analysis` goes into `analysis_config`. */
export function job(detectors: object | object[], analysis: object = {}, rest: object = {}): any {
  return {
    analysis_config: { bucket_span: '1m', detectors: [detectors].flat(), ...analysis },
    data_description: { time_field: 't', time_format: 'epoch_ms' },
    ...rest,
  };
}

/** Calls below `/_ml`, where Elastic's clients send them. */
export class JobsApi {
  constructor(readonly driftwood: Driftwood) {}

  send = async (method: string, path: string, body?: unknown): Promise<any> =>
    bodyOf(`${method} ${path}`, await this.driftwood.request(method, `/_ml${path}`, body));

  get = (path: string): Promise<any> => this.send('GET', path);
  put = (path: string, body?: unknown): Promise<any> => this.send('PUT', path, body);
  post = (path: string, body?: unknown): Promise<any> => this.send('POST', path, body);

  /** The status and the reason, such as `404 No known job...`. */
  async refusal(method: string, path: string, body?: unknown): Promise<string> {
    const reply = await this.driftwood.request(method, `/_ml${path}`, body);
    return `${reply.status} ${reply.body.error?.reason}`;
  }

  /** Each case is a method, a path, a body, and a pattern for `refusal`. */
  async expectRefusals(cases: Array<[string, string, unknown, RegExp]>): Promise<void> {
    for (const [method, path, body, expected] of cases)
      assert.match(await this.refusal(method, path, body), expected);
  }

  /** Indexes the documents. Resolves to the part of a job that reads them. */
  async feedOf(
    name: string,
    mapping: Record<string, string>,
    documents: object[],
    feed: object = {},
  ): Promise<any> {
    const index = `${this.driftwood.prefix}-${name}`;
    await createIndex(index, { t: 'date', ...mapping });
    await indexDocuments(index, documents);
    return { datafeed_config: { indices: [index], ...feed } };
  }

  async open(id: string, body: object): Promise<void> {
    await this.put(`${J}/${id}`, body);
    await this.post(`${J}/${id}/_open`);
  }

  data(id: string, documents: Iterable<object>): Promise<any> {
    return this.post(`${J}/${id}/_data`, Array.from(documents, (each) => JSON.stringify(each)).join('\n'));
  }

  /** Posts documents, and finishes the buckets that end by `end`. */
  async advance(id: string, documents: Iterable<object>, end: number): Promise<void> {
    await this.data(id, documents);
    await this.post(`${J}/${id}/_flush`, { advance_time: end });
  }

  /** Creates a job and runs it over the documents. Resolves to its records, highest first. */
  async analyse(id: string, body: object, documents: Iterable<object>): Promise<any[]> {
    await this.open(id, body);
    await this.data(id, documents);
    await this.post(`${J}/${id}/_close`);
    return this.results(id, 'records');
  }

  /** Creates a job with `datafeed_config`, and runs it until `end`. Resolves to its records, highest first. */
  async lookBack(id: string, body: object, end: number): Promise<any[]> {
    await this.put(`${J}/${id}`, body);
    return this.resume(id, end);
  }

  /** Runs a closed job's datafeed on until `end`. */
  async resume(id: string, end: number, timeoutMs = 110_000): Promise<any[]> {
    await this.post(`${J}/${id}/_open`);
    await this.post(`${F}/${id}/_start`, { end });
    const stats = await until(
      async () => {
        const now = await this.stats(id);
        return (now.state === 'closed' || !!now.assignment_explanation) && now;
      },
      { timeoutMs },
    );
    if (stats.assignment_explanation) throw new Error(stats.assignment_explanation);
    return this.results(id, 'records');
  }

  async stats(id: string): Promise<any> {
    return (await this.get(`${J}/${id}/_stats`)).jobs[0];
  }

  async results(id: string, kind: string, options: object = {}): Promise<any[]> {
    return (await this.post(`${J}/${id}/results/${kind}`, { size: 10_000, ...options }))[kind];
  }
}

export const T0 = Date.UTC(2025, 2, 3);

/** The start of a bucket of a job made by `job`. */
export const at = (minute: number): number => T0 + minute * 60_000;

/** The documents that `make` gives for each minute, with that minute as their time. */
export function timeline(from: number, to: number, make: (minute: number) => object[]): object[] {
  return times(to - from, (n) => make(from + n).map((document) => ({ t: at(from + n), ...document }))).flat();
}

export function times<T>(count: number, make: (n: number) => T): T[] {
  return Array.from({ length: Math.max(0, Math.round(count)) }, (_, n) => make(n));
}

export const several = (count: number, document: object = {}): object[] => times(count, () => document);

export const critical = (records: any[]): any[] => records.filter(({ record_score }) => record_score >= 75);

/** 20 to 22 events a minute from five users; a surge is all the work of `mallory`. */
export function* events(from: number, to: number, surges: Record<number, number> = {}) {
  for (let minute = from; minute < to; minute++) {
    for (let n = 0; n < 20 + ((minute * minute) % 7) / 2; n++) yield { t: at(minute) + n, user: `u${n % 5}` };
    for (let n = 0; n < (surges[minute] ?? 0); n++) yield { t: at(minute) + 100 + n, user: 'mallory' };
  }
}
