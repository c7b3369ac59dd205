/** Rates, ratios, conditions and units, through both dialects and the native form. */
import { configOf } from '../../common/detector';
import { Random } from '../../server/engine/random';
import { analyse, D, minutes, searchResults } from '../support/detectors_api';
import { startDriftwood } from '../support/driftwood';
import { poisson } from '../support/engine';
import { at, J, job, JobsApi, timeline, times } from '../support/jobs_api';
import { createIndex, indexDocuments } from '../support/opensearch';

const ERRORS = [{ field: 'status', gte: 500, lte: 599 }];
const random = new Random(2);
let sent = 5e6;
const documents = timeline(0, 90, (minute) =>
  times(30, (i) => ({
    t: at(minute) + i * 2000,
    status: random.next() < (minute === 80 ? 0.7 : 0.02) ? 503 : 200,
    took: (minute === 80 ? 900 : 60) + random.below(20),
    calls: 1,
    sent_bytes: (sent = minute === 60 && i === 15 ? 0 : sent + (minute === 80 ? 0 : poisson(random, 999))),
  })),
);

let ml: JobsApi;
let index: string;

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood());
  index = `${ml.driftwood.prefix}-web`;
  await createIndex(index, { t: 'date', status: 'short', took: { type: 'long', meta: { unit: 'ms' } } });
  await indexDocuments(index, documents);
});
afterAll(() => ml.driftwood.cleanUp());

test('a job gives the same records from its datafeed and from posted data, and a new unit keeps its model', async () => {
  const detectors = [
    { function: 'rate', field_name: 'sent_bytes' },
    { function: 'high_ratio', field_name: 'took', denominator_field_name: 'calls', unit: 'ms' },
    { function: 'high_share', where: ERRORS },
    { function: 'high_count', where: ERRORS },
  ];
  const body = job(detectors, { warm_up: 40 });
  const fed = await ml.lookBack('fed', { ...body, datafeed_config: { indices: [index] } }, at(90));
  expect((await ml.get(`${J}/fed`)).jobs[0].analysis_config.detectors).toMatchObject(detectors);
  const sentences = (records: any[]) =>
    records
      .filter(({ timestamp }) => timestamp === at(80))
      .map(({ sentence }) => sentence)
      .sort();
  expect(sentences(fed)).toEqual([
    expect.stringMatching(/^count\(status 500 to 599\) was \d\d, usually /),
    expect.stringMatching(/^rate\(sent_bytes\) was 0 B, usually 29.\d KiB$/),
    expect.stringMatching(/^ratio\(took\/calls\) was 9\d\d ms, usually [\d.]+ ms$/),
    expect.stringMatching(/^share\(status 500 to 599\) was [\d.]+%, usually [\d.]+%$/),
  ]);

  await ml.open('posted', body);
  await ml.advance('posted', documents.slice(0, 70 * 30), at(70));
  const config = configOf((await ml.driftwood.api('GET', '/app/detectors/posted')).detector);
  config.analyses[1].features[0].unit = 'us';
  await ml.driftwood.api('PUT', '/app/detectors/posted', config);
  await ml.advance('posted', documents.slice(70 * 30), at(90));
  const posted = await ml.results('posted', 'records');
  const figures = (records: any[]) => records.map(({ job_id, sentence, ...rest }) => rest);
  expect(figures(posted)).toEqual(figures(fed));
  expect(sentences(posted)[2]).toMatch(/was 9\d\d µs/);
});

test("a detector echoes them, and takes a unit from its field's mapping", async () => {
  const feature_attributes = [
    { feature_name: 'took', aggregation_query: { took: { avg: { field: 'took' } } } },
    { feature_name: 'errors', function: 'count', where: ERRORS },
    { feature_name: 'per call', function: 'ratio', field: 'status', denominator: 'calls', unit: 'none' },
  ];
  const body = {
    name: 'native',
    time_field: 't',
    indices: [index],
    detection_interval: minutes(1),
    warm_up: 40,
  };
  const { _id, anomaly_detector } = await ml.driftwood.api('POST', D, { ...body, feature_attributes });
  expect(anomaly_detector.feature_attributes).toMatchObject(feature_attributes);
  expect(anomaly_detector.feature_attributes.map(({ unit }) => unit)).toEqual(['ms', undefined, 'none']);
  const task_id = await analyse(ml.driftwood, _id, at(0), at(90));
  const [result] = await searchResults(
    ml.driftwood,
    { term: { task_id } },
    { term: { data_start_time: at(80) } },
  );
  expect(result.feature_data[1].data).toBe(
    documents.slice(2400, 2430).filter((d: any) => d.status === 503).length,
  );
  expect(result.anomaly_grade).toBeGreaterThan(0);
});

test('what does not fit is refused by its name in the job', () =>
  ml.expectRefusals(
    (
      [
        [{ function: 'ratio', field_name: 'a' }, /0\.denominator_field_name: is required/],
        [{ function: 'share' }, /0\.where: is required/],
        [{ function: 'mean', field_name: 'a', where: ERRORS }, /0\.where: does not go with/],
        [{ function: 'count', where: [{ field: 'a' }] }, /0\.where\.0\.in: is required/],
        [{ function: 'count', where: [{ field: 'a', gt: 2, lt: 2 }] }, /where\.0\.lt: leaves no number/],
        [{ function: 'rate', field_name: 'a', over_field_name: 'b' }, /over_field_name: does not go with/],
        [{ function: 'rare', by_field_name: 'a', unit: 'ms' }, /0\.unit: does not go with/],
      ] as const
    ).map(([detector, reason]) => ['PUT', `${J}/bad`, job(detector), reason]),
  ));
