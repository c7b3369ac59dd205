/** A file gives the results that a detector gives for the same rows in OpenSearch. */
import { readFileSync } from 'node:fs';
import { MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { clusterOf } from '../../server/source/client';
import { RowReader } from '../../server/source/read/read';
import { runCommand } from '../support/command';
import { analyse, D, feature, minutes } from '../support/detectors_api';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { csvOf, readFile, readings, START } from '../support/files';
import { createIndex, indexDocuments, openSearchClient } from '../support/opensearch';

let driftwood: Driftwood;
let serial = 0;

beforeAll(async () => {
  driftwood = await startDriftwood();
});
afterAll(() => driftwood.cleanUp());

async function printed(input: string | Buffer, ...args: string[]): Promise<any[]> {
  const { code, stdout, stderr } = await runCommand(['detect', '-', '--format', 'ndjson', '--all', ...args], {
    input,
  });
  if (code !== 0) throw new Error(stderr);
  return stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

async function storedResults(task_id: string): Promise<any[]> {
  const results: any[] = [];
  for (let search_after; ;) {
    const body = {
      size: 5000,
      query: { term: { task_id } },
      sort: ['data_start_time', 'series_id'],
      search_after,
    };
    const { hits } = (await driftwood.api('POST', `${D}/results/_search`, body)).hits;
    if (hits.length === 0) return results;
    results.push(...hits.map((hit) => hit._source));
    search_after = hits.at(-1).sort;
  }
}

/** Indexes the file's rows, and analyses the period of `expected` with features of the same names. */
async function analysed(
  content: Buffer,
  expected: any[],
  aggregations: Record<string, object>,
  settings = {},
) {
  const { records, types, timeField } = await readFile(content);
  const index = `${driftwood.prefix}.source-${serial++}`;
  await createIndex(index, types);
  await indexDocuments(
    index,
    records.map(({ fields }) => fields),
  );
  const [{ data_start_time: start, data_end_time: end, feature_data: features }] = expected;
  const { _id } = await driftwood.api('POST', D, {
    name: index,
    time_field: timeField,
    indices: [index],
    feature_attributes: features.map(({ feature_id, feature_name }, f) => ({
      ...feature(`f${f}`, aggregations[feature_id]),
      feature_id,
      feature_name,
    })),
    detection_interval: minutes((end - start) / MINUTE),
    ...settings,
  });
  const { detector } = await driftwood.api('GET', `/app/detectors/${_id}`);
  expect(await new RowReader(clusterOf(openSearchClient()), detector).plan()).toBe('pushed_down');
  return storedResults(await analyse(driftwood, _id, start, expected.at(-1).data_end_time));
}

/** Without what tells one run from another. */
const findings = (results: any[]) =>
  results
    .map(
      ({ detector_id, task_id, model_id, incident_id, execution_start_time, execution_end_time, ...rest }) =>
        rest,
    )
    .sort((a, b) => a.data_start_time - b.data_start_time || (a.series_id < b.series_id ? -1 : 1));

const alarms = (results: any[]) => results.filter(({ anomaly_grade }) => anomaly_grade > 0);

test('with nothing but defaults, for the CSV file in DRIFTWOOD_TEST_CSV or a generated one', async () => {
  const { DRIFTWOOD_TEST_CSV: path } = process.env;
  const content = path ? readFileSync(path) : Buffer.from(csvOf(readings(1000, [400, 800])));
  const expected = await printed(content);
  const aggregations = expected[0].feature_data.map(({ feature_id: id }) => [
    id,
    id === 'count' ? { value_count: { field: '_id' } } : { avg: { field: id.slice('avg:'.length) } },
  ]);
  const stored = await analysed(content, expected, Object.fromEntries(aggregations));
  expect(findings(stored)).toEqual(findings(expected));
  if (path)
    console.log(`${path}: ${stored.length} results and ${alarms(stored).length} anomalies are the same.`);
  else expect(alarms(stored).length).toBeGreaterThanOrEqual(2);
});

test('with entities, several functions, gaps and missing values', async () => {
  const random = new Random(11);
  const rows = [];
  for (let interval = 0; interval < 260; interval++) {
    for (const [host, zone] of [
      ['a', 'east'],
      ['a', 'west'],
      ['größe', 'east'],
      ['late', 'west'],
    ]) {
      if ((host === 'late' && interval < 60) || (zone === 'west' && interval % 50 === 49)) continue;
      for (let n = 3 + random.below(6); n > 0; n--) {
        const time = START + interval * 5 * MINUTE + random.below(5 * MINUTE);
        const ms = (20 + random.normal() + (interval === 220 && host === 'größe' ? 200 : 0)).toFixed(3);
        rows.push({ time, host, zone, ms, bytes: n === 4 ? '' : 500 + random.below(100) });
      }
    }
  }
  const content = Buffer.from(csvOf(rows.reverse()));
  const aggregations = {
    'avg:ms': { avg: { field: 'ms' } },
    'max:ms': { max: { field: 'ms' } },
    'min:bytes': { min: { field: 'bytes' } },
    'sum:bytes': { sum: { field: 'bytes' } },
    count: { value_count: { field: 'time' } },
  };
  const options = Object.keys(aggregations).flatMap((id) => ['--feature', id]);
  const expected = await printed(content, ...options, '--interval', '5m', '--category-field', 'host,zone');
  const stored = await analysed(content, expected, aggregations, { category_field: ['host', 'zone'] });
  expect(findings(stored)).toEqual(findings(expected));
  expect(stored).toHaveLength(4 * 260 - 60);
  const spike = alarms(stored).find(({ data_start_time }) => data_start_time === START + 220 * 5 * MINUTE);
  expect(spike.entity[0].value).toBe('größe');
});
