/** Documents through a population job, from `_start` until the job has closed with its results searchable. */
import { isDeepStrictEqual } from 'util';
import { MINUTE } from '../common/duration';
import { Random } from '../server/engine/random';
import { startDriftwood } from '../test/support/driftwood';
import { J, job, JobsApi, T0 } from '../test/support/jobs_api';
import { createIndex, indexDocuments, provideOpenSearch } from '../test/support/opensearch';

const BUCKETS = 100;
const SPAN = 15 * MINUTE;
const END = T0 + BUCKETS * SPAN;
const TARGET = { documents: 1_000_000, seconds: 45 };
const POPULATIONS = { client: 2000, office: 50 };
const PLANTED = { client: 'c7', office: 'o7', bucket: 90 };

/** Transfers of log-normal size, and one that is as large as a whole bucket's. */
function* transfers(count: number): Generator<object> {
  const random = new Random(1);
  const planted = Math.floor((count * (PLANTED.bucket + 0.5)) / BUCKETS);
  for (let n = 0; n < count; n++) {
    const client = n === planted ? 7 : random.below(POPULATIONS.client);
    yield {
      t: T0 + Math.floor((n / count) * BUCKETS * SPAN),
      client: `c${client}`,
      office: `o${client % POPULATIONS.office}`,
      bytes: n === planted ? 1e8 : Math.round(1000 * Math.exp(random.normal() / 2)),
      events: 1,
    };
  }
}

interface Measurement {
  seconds: number;
  records: Array<{ over_field_value: string; record_score: number; timestamp: number }>;
}

/** A summary count of 1 changes no result, and makes the job read each document. */
async function run(
  ml: JobsApi,
  index: string,
  over: string,
  raw: boolean,
  documents: number,
): Promise<Measurement> {
  const id = `${over}-${raw ? 'raw' : 'pushed'}`;
  const detector = { function: 'high_sum', field_name: 'bytes', over_field_name: over };
  const analysis = {
    bucket_span: `${SPAN}ms`,
    influencers: [over],
    summary_count_field_name: raw ? 'events' : null,
  };
  await ml.put(`${J}/${id}`, job(detector, analysis, { datafeed_config: { indices: [index] } }));
  const began = performance.now();
  const records = await ml.resume(id, END, 30 * MINUTE);
  const seconds = (performance.now() - began) / 1000;
  const buckets = await ml.results(id, 'buckets');
  const events = buckets.reduce((sum, { event_count }) => sum + event_count, 0);
  if (events !== documents) throw new Error(`${id} saw ${events} of ${documents} documents.`);
  return { seconds, records: records.map(({ job_id, ...record }) => record) };
}

async function measure(ml: JobsApi, documents: number): Promise<void> {
  const index = `${ml.driftwood.prefix}-transfers`;
  await createIndex(index, {
    t: 'date',
    client: 'keyword',
    office: 'keyword',
    bytes: 'long',
    events: 'byte',
  });
  await indexDocuments(index, transfers(documents));
  console.log(
    `${documents.toLocaleString('en-US')} documents in ${BUCKETS} buckets, high_sum(bytes) over a field\n`,
  );
  console.log('| Members | Raw | Pushed down | Gain | Top score | Same records |\n|---|---|---|---|---|---|');
  let slowest = 0;
  for (const over of ['client', 'office'] as const) {
    const raw = await run(ml, index, over, true, documents);
    const pushed = await run(ml, index, over, false, documents);
    const [top] = raw.records;
    const found = top?.over_field_value === PLANTED[over] && top.timestamp === T0 + PLANTED.bucket * SPAN;
    const same = isDeepStrictEqual(raw.records, pushed.records);
    const cells = [
      POPULATIONS[over],
      `${raw.seconds.toFixed(1)} s`,
      `${pushed.seconds.toFixed(1)} s`,
      `${(raw.seconds / pushed.seconds).toFixed(1)}x`,
      found ? top.record_score.toFixed(0) : 'missed',
      same ? 'yes' : 'NO',
    ];
    console.log(`| ${cells.join(' | ')} |`);
    slowest = Math.max(slowest, raw.seconds);
    if (!found || !same) process.exitCode = 1;
  }
  if (documents === TARGET.documents)
    console.log(
      `\nThe target of ${TARGET.seconds} s for raw documents is ${slowest < TARGET.seconds ? 'met' : 'missed'}.`,
    );
}

async function main(): Promise<void> {
  const documents = Number(process.argv[2] ?? TARGET.documents);
  if (!Number.isInteger(documents) || documents < 10_000)
    throw new Error('Usage: npm run bench:population -- [DOCUMENTS], with at least 10000 documents.');
  const stopNode = await provideOpenSearch();
  try {
    const driftwood = await startDriftwood();
    await measure(new JobsApi(driftwood), documents).finally(() => driftwood.cleanUp());
  } finally {
    await stopNode();
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
