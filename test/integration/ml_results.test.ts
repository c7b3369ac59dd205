import { startDriftwood } from '../support/driftwood';
import { at, events, J, job, JobsApi } from '../support/jobs_api';
import { withModule } from '../support/needs';
import { deleteIndices, opensearch } from '../support/opensearch';

const count = { function: 'count' };
const QUICK = { warm_up: 30 };

let ml: JobsApi;

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood());
});
afterAll(() => ml.driftwood.cleanUp());

describe('results', () => {
  let before: any;

  beforeAll(async () => {
    await ml.open('surge', job({ function: 'high_count' }, { ...QUICK, influencers: ['user'] }));
    await ml.advance('surge', events(0, 100, { 70: 40 }), at(100));
    [before] = await ml.results('surge', 'records');
    await ml.advance('surge', events(100, 120, { 110: 2000 }), at(120));
    await ml.analyse('calm', job(count, { ...QUICK, bucket_span: '2m' }), events(0, 120));
  });

  test('a worse anomaly lowers an earlier score, and the initial score stays', async () => {
    const [worse, earlier] = await ml.results('surge', 'records');
    expect([worse.timestamp, earlier.timestamp]).toEqual([at(110), at(70)]);
    expect(earlier.record_score).toBeLessThan(before.record_score);
    expect(earlier.initial_record_score).toBe(before.record_score);
    const [bucket] = (await ml.get(`${J}/surge/results/buckets/${at(70)}`)).buckets;
    expect(bucket.anomaly_score).toBeLessThan(bucket.initial_anomaly_score);
    const [, influencer] = await ml.results('surge', 'influencers');
    expect(influencer.influencer_score).toBeLessThan(influencer.initial_influencer_score);
  });

  test('the user behind a surge is named, and those merely present are not', async () => {
    const [record] = await ml.results('surge', 'records');
    expect(record).toMatchObject({
      job_id: 'surge',
      result_type: 'record',
      bucket_span: 60,
      detector_index: 0,
      function: 'high_count',
      function_description: 'count',
      actual: [[...events(110, 111, { 110: 2000 })].length],
      influencers: [{ influencer_field_name: 'user', influencer_field_values: ['mallory'] }],
      user: ['mallory'],
    });
    expect(record.record_score).toBeGreaterThanOrEqual(75);
    const influencers = await ml.results('surge', 'influencers');
    expect(new Set(influencers.map(({ user }) => user))).toEqual(new Set(['mallory']));
    expect(influencers[0].influencer_score).toBeGreaterThanOrEqual(75);
  });

  test('buckets are paged, filtered, sorted and expanded', async () => {
    const B = `${J}/surge/results/buckets`;
    expect(await ml.get(B)).toMatchObject({ count: 120, buckets: { length: 100 } });
    expect(await ml.send('GET', B, { start: at(10), end: at(20), page: { from: 8, size: 5 } })).toMatchObject(
      {
        count: 10,
        buckets: [{ timestamp: at(18), anomaly_score: 0 }, { timestamp: at(19) }],
      },
    );
    const { buckets } = await ml.get(`${B}?anomaly_score=50&sort=anomaly_score&desc=true&expand=true`);
    expect(buckets).toMatchObject([110, 70].map((minute) => ({ records: [{ timestamp: at(minute) }] })));
    expect(buckets[0].bucket_influencers.map((each) => each.influencer_field_name)).toEqual([
      'bucket_time',
      'user',
    ]);
    await ml.expectRefusals([
      ['GET', `${B}/${at(500)}`, undefined, /^404/],
      ['GET', `${B}?from=9999&size=2`, undefined, /^400 size: from \+ size/],
      ['GET', `${B}?sort=colour`, undefined, /^400 sort: must be one of timestamp/],
      ['GET', `${B}?start=noon`, undefined, /^400 start: /],
      ['GET', `${J}/none/results/records`, undefined, /^404/],
    ]);
  });

  test('records and influencers take every sort that they offer', async () => {
    for (const kind of ['records', 'influencers']) {
      const refusal = await ml.refusal('GET', `${J}/surge/results/${kind}?sort=x`);
      for (const sort of refusal.split('one of ')[1].split(', '))
        expect(await ml.results('surge', kind, { sort })).toHaveLength(2);
      const earliestFirst = await ml.results('surge', kind, { sort: 'timestamp', desc: false });
      expect(earliestFirst[0].timestamp).toBe(at(70));
    }
    expect(await ml.results('surge', 'records', { record_score: before.record_score })).toHaveLength(1);
  });

  test('overall buckets have the longest span, and average the top jobs', async () => {
    const O = `${J}/surge,calm/results/overall_buckets`;
    const [{ anomaly_score: top }] = await ml.results('surge', 'buckets', { start: at(110), size: 1 });
    expect((await ml.get(O)).count).toBe(60);
    expect((await ml.post(O, { start: at(109), end: at(111), top_n: 2 })).overall_buckets).toEqual([
      {
        result_type: 'overall_bucket',
        timestamp: at(110),
        bucket_span: 120,
        overall_score: top / 2,
        is_interim: false,
        jobs: [
          { job_id: 'calm', max_anomaly_score: 0 },
          { job_id: 'surge', max_anomaly_score: top },
        ],
      },
    ]);
    expect(await ml.post(O, { bucket_span: '1h', overall_score: 1 })).toMatchObject({
      overall_buckets: [{ timestamp: at(60), overall_score: top }],
    });
    expect(await ml.refusal('GET', `${O}?bucket_span=1m`)).toMatch(/^400 bucket_span: must be at least 2m/);
  });
});

withModule('ingest-common')('a script processor enriches results', async () => {
  const pipeline = `${ml.driftwood.prefix}-ratio`;
  const body = job(count, QUICK, { results_pipeline: pipeline });
  expect(await ml.refusal('PUT', `${J}/piped`, body)).toMatch(
    /^400 results_pipeline: there is no ingest pipeline/,
  );
  const source = 'if (ctx.record != null) ctx.doubled = ctx.record.actual[0] * params.factor';
  await opensearch('PUT', `/_ingest/pipeline/${pipeline}`, {
    processors: [{ script: { source, params: { factor: 2 } } }],
  });
  try {
    const [record] = await ml.analyse('piped', body, events(0, 61, { 60: 100 }));
    expect(record.doubled).toBe(2 * record.actual[0]);
  } finally {
    await opensearch('DELETE', `/_ingest/pipeline/${pipeline}`);
  }
});

test('a job with its own results index starts empty when it is made again', async () => {
  const name = ml.driftwood.prefix;
  const body = job(count, QUICK, { results_index_name: name });
  try {
    expect(await ml.analyse('own', body, events(0, 61, { 60: 100 }))).toMatchObject([{ timestamp: at(60) }]);
    expect((await opensearch('GET', `/opensearch-ad-plugin-result-${name}/_count`)).count).toBe(61);
    await ml.send('DELETE', `${J}/own`);
    expect((await ml.put(`${J}/own`, body)).results_index_name).toBe(name);
    expect([await ml.results('own', 'records'), await ml.results('own', 'buckets')]).toEqual([[], []]);
  } finally {
    await deleteIndices(`opensearch-ad-plugin-result-${name}*`);
  }
});
