/** Forecasters, forecasts of jobs, and the routes of their pages. */
import { DAY, HOUR, intervalStart, SECOND } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { deleteExpiredResults } from '../../server/store/retention';
import { D, feature, minutes } from '../support/detectors_api';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { storeAt } from '../support/jobs';
import { at, J, job, JobsApi, timeline, times } from '../support/jobs_api';
import { createIndex, deleteIndices, indexDocuments } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { eventually, until } from '../support/until';

const F = '/_plugins/_forecast/forecasters';
const PAST = 10 * 24;
/** Intervals are read half an hour after they end here, so that none falls due during the tests. */
const DELAY = Math.floor(((Date.now() + HOUR / 2) % HOUR) / 60_000);
const END = intervalStart(Date.now() - DELAY * 60_000, HOUR);

/** In percent, at so many hours from `END`. */
const DISKS = {
  'db-1': () => 40,
  'db-2': (hour: number) => 50 + (((hour % 24) + 24) % 24),
  'db-3': (hour: number) => 85 + hour / 4,
};

let driftwood: Driftwood;
let ml: JobsApi;
let receiver: Receiver;
let index: string;

const api = (method: string, path: string, body?: unknown) => driftwood.api(method, path, body);

async function refusal(method: string, path: string, body?: unknown): Promise<string> {
  const reply = await driftwood.request(method, `/api/driftwood${path}`, body);
  return `${reply.status} ${reply.body.error?.reason}`;
}

const disks = (name: string, more: object = {}) => ({
  name,
  indices: [index],
  time_field: 't',
  feature_attributes: [feature('used', { max: { field: 'used_percent' } })],
  forecast_interval: minutes(60),
  window_delay: minutes(DELAY),
  category_field: ['host'],
  horizon: 48,
  ...more,
});

async function results(id: string, ...filter: object[]): Promise<any[]> {
  const query = { bool: { filter: [{ term: { forecaster_id: id } }, ...filter] } };
  const sort = ['data_end_time', 'series_id', 'horizon_index'];
  return (await api('POST', `${F}/results/_search`, { size: 10_000, query, sort })).hits.hits.map(
    (hit) => hit._source,
  );
}

const STEPS = { exists: { field: 'horizon_index' } };
const tasks = (id: string) => api('GET', `${F}/${id}?task=true&job=true`);
const reaches = (id: string, task: string, state: string) =>
  eventually(async () => expect((await tasks(id))[task]).toMatchObject({ state }));

beforeAll(async () => {
  receiver = await startReceiver();
  driftwood = await startDriftwood({ settings: { webhook_hosts: [receiver.host] } });
  ml = new JobsApi(driftwood);
  index = `${driftwood.prefix}_disks`;
  await createIndex(index, { t: 'date', host: 'keyword', zone: 'keyword', used_percent: 'double' });
  const random = new Random(1);
  const readings = Object.entries(DISKS).flatMap(([host, used]) =>
    times(PAST, (n) => ({
      t: END + (n - PAST) * HOUR,
      host,
      zone: host === 'db-3' ? 'b' : 'a',
      used_percent: used(n - PAST) + 0.1 * random.normal(),
    })),
  );
  await indexDocuments(index, readings);
});
afterAll(async () => {
  await Promise.all([driftwood?.cleanUp(), receiver?.close()]);
  await deleteIndices(`opensearch-forecast-result-${driftwood.prefix}*`);
});

describe('a forecaster', () => {
  test('is made with defaults, edited, found and deleted, and is no detector', async () => {
    const { _id: id, forecaster } = await api('POST', F, disks('plain', { horizon: undefined }));
    expect(forecaster).toMatchObject({ horizon: 24, shingle_size: 8, forecast_interval: minutes(60) });
    expect(await tasks(id)).toMatchObject({
      realtime_task: { state: 'INACTIVE_NOT_STARTED' },
      run_once_task: null,
    });
    const edited = { ...forecaster, category_field: ['zone'], horizon: 60, shingle_size: undefined };
    expect((await api('PUT', `${F}/${id}`, edited)).forecaster).toMatchObject({
      ...edited,
      shingle_size: 20,
      last_update_time: expect.any(Number),
    });
    const found = await api('POST', `${F}/_search`, { query: { range: { horizon: { gte: 60 } } } });
    expect(found.hits.hits.map((hit) => hit._id)).toEqual([id]);
    expect(await api('GET', `${F}/count`)).toEqual({ count: 1, match: false });
    expect((await api('GET', `${F}/match?name=plain`)).match).toBe(true);
    expect(await api('GET', '/_plugins/_forecast/stats')).toMatchObject({ hc_forecaster_count: 1 });

    expect((await api('GET', `${D}/count`)).count).toBe(0);
    expect((await api('POST', `${D}/_search`)).hits.hits).toEqual([]);
    expect((await api('POST', '/app/views/listing', { from: 0, to: END })).detectors).toEqual([]);
    expect(await refusal('GET', `${D}/${id}`)).toMatch(/^404/);
    expect((await api('DELETE', `${F}/${id}`)).result).toBe('deleted');
    expect(await refusal('GET', `${F}/${id}`)).toBe(`404 Can't find config with id: ${id}`);
  });

  test('with a fault is refused by the name of the field, and validation and suggestion answer', async () => {
    const two = [feature('a', { max: { field: 'used_percent' } }), feature('b', { min: { field: 't' } })];
    const faults: Array<[object, RegExp]> = [
      [{ horizon: 385 }, /^400 horizon: must be at most 384/],
      [{ shingle_size: 3 }, /^400 shingle_size: must be at least 4/],
      [{ feature_attributes: two }, /^400 feature_attributes: must hold one feature/],
      [{ forecast_interval: minutes(0) }, /^400 forecast_interval: /],
      [{ rules: [] }, /^400 rules: is not supported/],
      [
        { result_index: 'opensearch-ad-plugin-result-x' },
        /^400 result_index: .* opensearch-forecast-result-/,
      ],
      [
        { limit: { value: 1, alert_within: minutes(49 * 60) } },
        /^400 limit.alert_within: is beyond the horizon/,
      ],
    ];
    for (const [fault, expected] of faults)
      expect(await refusal('POST', F, disks('x', fault))).toMatch(expected);
    expect(await api('POST', `${F}/_validate`, disks('x'))).toEqual({});
    expect(
      await api('POST', `${F}/_validate/model`, disks('x', { window_delay: minutes(0) })),
    ).toHaveProperty('model.window_delay.suggested_value');
    expect(await api('POST', `${F}/_validate`, disks('x', { time_field: 'host' }))).toEqual({
      forecaster: { time_field: { message: expect.stringContaining('host') } },
    });
    expect(
      await api(
        'POST',
        `${F}/_suggest/forecast_interval,horizon,history`,
        disks('x', { horizon: undefined }),
      ),
    ).toEqual({
      interval: minutes(60),
      horizon: 24,
      history: PAST,
    });
  });

  test('runs once into a custom index, and its entities are ranked', async () => {
    const result_index = `opensearch-forecast-result-${driftwood.prefix}`;
    const options = {
      horizon: 4,
      category_field: ['zone', 'host'],
      result_index,
      flatten_custom_result_index: true,
    };
    const { _id: id } = await api('POST', F, disks('once', options));
    const { task_id } = await api('POST', `${F}/${id}/_run_once`);
    await reaches(id, 'run_once_task', 'TEST_COMPLETE');
    const query = { term: { task_type: 'RUN_ONCE_FORECAST_HC_FORECASTER' } };
    expect((await api('POST', `${F}/tasks/_search`, { query })).hits.hits).toMatchObject([
      { _source: { task_id, forecaster_id: id, state: 'TEST_COMPLETE', forecaster: { name: 'once' } } },
    ]);
    const steps = await api('POST', `${F}/results/_search/${result_index}`, { query: STEPS, size: 1 });
    expect(steps.hits).toMatchObject({ total: { value: 8 * 3 * 4 }, hits: [{ _source: { task_id } }] });
    expect(await results(id)).toEqual([]);

    const path = `${F}/${id}/results/_topForecasts`;
    const top = async (body: object) =>
      (await api('POST', path, { forecast_from: END, run_once: true, ...body })).buckets;
    const builtIn = (build_in_query: string, more = {}) =>
      top({ filter_by: 'BUILD_IN_QUERY', build_in_query, ...more });
    const hosts = (buckets: any[]) => buckets.map(({ key }) => key.host);
    expect(hosts(await builtIn('MIN_VALUE_WITHIN_THE_HORIZON'))).toEqual(['db-1', 'db-2', 'db-3']);
    expect(await builtIn('MAX_VALUE_WITHIN_THE_HORIZON', { size: 1 })).toEqual([
      {
        key: { zone: 'b', host: 'db-3' },
        doc_count: 4,
        bucket_index: 0,
        MAX_VALUE_WITHIN_THE_HORIZON: expect.closeTo(DISKS['db-3'](3), -0.5),
      },
    ]);
    const below = { threshold: 70, relation_to_threshold: 'LESS_THAN' };
    expect(hosts(await builtIn('DISTANCE_TO_THRESHOLD_VALUE', below))).toEqual(['db-1', 'db-2']);
    expect((await builtIn('MAX_CONFIDENCE_INTERVAL_WIDTH')).map(({ doc_count }) => doc_count)).toEqual([
      1, 1, 1,
    ]);
    const mean = { aggregation_query: { mean: { avg: { field: 'forecast_value' } } }, order: 'DESC' };
    const first = { term: { horizon_index: 1 } };
    expect(
      await top({
        filter_by: 'CUSTOM_QUERY',
        split_by: 'zone',
        filter_query: first,
        subaggregations: [mean],
      }),
    ).toMatchObject([
      { key: { zone: 'b' }, doc_count: 1 },
      { key: { zone: 'a' }, doc_count: 2, mean: expect.closeTo(45, -0.5) },
    ]);
    expect(await refusal('POST', path, { forecast_from: END, filter_by: 'CUSTOM_QUERY' })).toMatch(
      /^400 subaggregations: /,
    );
    await api('DELETE', `/app/detectors/${id}`);
  });

  test('says which disk fills up and when, and follows a new limit at once', async () => {
    const limit = { value: 90, alert_within: minutes(36 * 60) };
    const { _id: id } = await api('POST', F, disks('disks', { limit }));
    await api('PUT', `/app/detectors/${id}/alerts`, {
      format: 'json',
      webhook: { url: `${receiver.url}/disks` },
    });
    await api('POST', `${F}/${id}/_start`);
    await reaches(id, 'realtime_task', 'RUNNING');
    expect((await tasks(id)).forecaster_job).toMatchObject({ enabled: true, type: 'FORECAST' });
    expect(await refusal('POST', `${F}/${id}/_run_once`)).toMatch(/^409/);
    expect(await refusal('PUT', `${F}/${id}`, disks('disks', { horizon: 12 }))).toMatch(
      /^400 Job is running/,
    );
    expect(await api('GET', `${F}/${id}/_profile?_all=true`)).toMatchObject({
      state: 'RUNNING',
      total_entities: 3,
      forecast_task: { task_type: 'REALTIME_FORECAST_HC_FORECASTER' },
    });

    const steps = await results(id, STEPS);
    expect(steps).toHaveLength(3 * 48);
    expect(steps[0]).toMatchObject({
      horizon_index: 1,
      data_end_time: END,
      forecast_data_start_time: END,
      forecast_data_end_time: END + HOUR,
      data_quality: 1,
      confidence_interval_width: steps[0].forecast_upper_bound - steps[0].forecast_lower_bound,
    });
    expect(await results(id, { bool: { must_not: STEPS } })).toHaveLength(3 * PAST);
    expect((await api('POST', `${D}/results/_search`)).hits.hits).toEqual([]);

    const { count, outlooks } = await api('POST', '/app/forecasts/outlooks', {});
    expect([
      count,
      ...outlooks.map(({ entity, crossing }) => `${entity[0].value} ${crossing.outlook}`),
    ]).toEqual([3, 'db-3 expected', 'db-1 clear', 'db-2 clear']);
    expect(Math.abs(outlooks[0].crossing.expected - (END + 20 * HOUR))).toBeLessThanOrEqual(3 * HOUR);
    expect((await api('POST', '/app/forecasts/outlooks', { search: 'DB-2' })).count).toBe(1);
    expect((await api('GET', '/app/forecasters')).forecasters).toMatchObject([
      { forecaster: { id }, count: 3, soonest: outlooks, profile: { state: 'RUNNING' } },
    ]);
    const page = await api('POST', '/app/forecasts/series', { detector: id, backtests: 2 });
    const own = steps.filter(({ series_id }) => series_id === outlooks[0].series_id);
    expect(page.projection.steps.map(({ value }) => value)).toEqual(own.map((step) => step.forecast_value));
    expect(page).toMatchObject({
      unit: 'percent',
      entity: outlooks[0].entity,
      backtest: { accuracy: { steps: 96 } },
    });

    const [told] = await until(() => receiver.taken('/disks').length > 0 && receiver.taken('/disks'));
    expect(told).toMatchObject({ event: 'limit', count: 1, series: [{ entity: outlooks[0].entity }] });
    expect(told.text).toMatch(/^used for host db-3 reaches 90%/);
    expect(await api('GET', `${F}/${id}/limits?size=1`)).toMatchObject({
      count: 3,
      series: [{ ...outlooks[0].crossing, sentence: told.series[0].sentence }],
    });
    await api('PUT', `${F}/${id}`, disks('disks', { limit: { value: 45, direction: 'below' } }));
    expect((await api('POST', '/app/forecasts/outlooks', { forecaster: id })).outlooks[0]).toMatchObject({
      entity: [{ value: 'db-1' }],
      crossing: { outlook: 'reached' },
    });
    await eventually(() =>
      expect(receiver.taken('/disks').map(({ text }) => text)).toEqual([
        told.text,
        'used for host db-1 is already at or below 45%',
      ]),
    );
    await api('POST', `${F}/${id}/_stop`);
    await reaches(id, 'realtime_task', 'INACTIVE_STOPPED');
    await api('DELETE', `${F}/${id}`);
    expect(await results(id, STEPS)).toHaveLength(3 * 48);
    expect((await api('GET', '/incidents')).incidents).toEqual([]);
  });

  test('writes each result once and alerts once over a kill, and its results expire', async () => {
    const ticks = `${driftwood.prefix}_ticks`;
    const now = intervalStart(Date.now(), SECOND);
    await createIndex(ticks, { t: 'date', level: 'double' });
    await indexDocuments(
      ticks,
      times(400, (n) => ({ t: now + (n - 100) * SECOND, level: 10 + (n % 3) })),
    );
    const { id } = await api('POST', '/app/detectors', {
      name: 'ticks',
      source: { indices: [ticks], time_field: 't' },
      interval_ms: SECOND,
      analyses: [{ features: [{ id: 'level', name: 'level', function: 'mean', field: 'level' }] }],
      forecast: { horizon: 30, limit: { value: 5 } },
    });
    await api('PUT', `/app/detectors/${id}/alerts`, {
      format: 'pagerduty',
      webhook: { url: `${receiver.url}/ticks`, routing_key: 'k'.repeat(32) },
    });
    await api('POST', `${F}/${id}/_start`);
    await until(async () => (await api('GET', `/app/detectors/${id}/alerts`)).last_delivery);
    await driftwood.kill();
    await driftwood.start();
    const restarted = Date.now();
    await until(async () => (await api('GET', `/app/detectors/${id}`)).profile.run.cursor > restarted);
    await api('POST', `${F}/${id}/_stop`);

    const ends = (await results(id, { bool: { must_not: STEPS } })).map(({ data_end_time }) => data_end_time);
    expect(ends).toEqual(times(ends.length, (n) => now + (n - 99) * SECOND));
    const last = await results(id, STEPS, { term: { data_end_time: ends.at(-1) } });
    expect(last.map(({ horizon_index }) => horizon_index)).toEqual(times(30, (n) => n + 1));
    expect((await api('GET', `/app/detectors/${id}/alerts`)).waiting).toBe(0);

    expect((await api('POST', '/app/forecasts/outlooks', {})).count).toBe(1);
    await deleteExpiredResults(storeAt(driftwood.prefix), DAY, Date.now() + 2 * DAY, {});
    expect([await results(id), (await api('POST', '/app/forecasts/outlooks', {})).count]).toEqual([[], 0]);
    await api('DELETE', `${F}/${id}`);
    expect(receiver.taken('/ticks').map(({ event_action }) => event_action)).toEqual(['trigger', 'resolve']);
  });
});

describe('a job with posted data', () => {
  const forecast = `${J}/load/_forecast`;
  const load = (minute: number) => 100 + 20 * Math.sin((2 * Math.PI * minute) / 60);

  async function finished(options: object): Promise<any> {
    const { forecast_id } = await ml.post(forecast, options);
    return until(async () => {
      const [stats] = (await ml.get(`${forecast}/${forecast_id}`)).forecasts;
      return stats.forecast_progress === 1 && stats;
    });
  }

  test('refuses what cannot be forecast', async () => {
    await ml.put(
      `${J}/load`,
      job([
        { function: 'mean', field_name: 'v', by_field_name: 'host' },
        { function: 'rare', by_field_name: 'host' },
      ]),
    );
    await ml.put(`${J}/crowd`, job({ function: 'count', over_field_name: 'host' }));
    await ml.put(`${J}/hours`, job({ function: 'time_of_day' }));
    await ml.expectRefusals([
      ['POST', forecast, {}, /^409 load is not open/],
      ['POST', `${J}/none/_forecast`, {}, /^404/],
      ['POST', `${J}/crowd/_forecast`, {}, /^400 .*population/],
      ['POST', `${J}/hours/_forecast`, {}, /^400 .*time functions/],
      ['POST', `${forecast}?duration=30s`, undefined, /^400 duration: .*bucket span: \[30s\/1m\]/],
      ['POST', forecast, { expires_in: '-1s' }, /^400 expires_in: /],
      ['POST', forecast, { max_model_memory: '500mb' }, /^400 max_model_memory: /],
      ['DELETE', `${forecast}?allow_no_forecasts=false`, undefined, /^404 No forecast/],
      ['DELETE', `${forecast}/none`, undefined, /^404 No forecast/],
    ]);
    expect(await ml.send('DELETE', `${J}/none/_forecast`)).toEqual({ acknowledged: true });
    await ml.post(`${J}/load/_open`);
    await ml.expectRefusals([['POST', forecast, {}, /^400 A forecast needs 32 intervals/]]);
  });

  test('is forecast from its last bucket, on request and for its chart', async () => {
    const random = new Random(2);
    const documents = timeline(0, 360, (minute) => [
      { host: 'a', v: load(minute) + random.normal() },
      ...(minute > 350 ? [{ host: 'new', v: 1 }] : []),
    ]);
    await ml.advance('load', documents, at(360));
    const stats = await finished({ duration: '30m' });
    expect(stats).toMatchObject({
      forecast_status: 'finished',
      forecast_start_timestamp: at(360),
      forecast_end_timestamp: at(390),
      forecast_expiry_timestamp: stats.forecast_create_timestamp + 14 * DAY,
      processed_record_count: 30,
      forecast_messages: [
        expect.stringMatching(/^Detector 1 is left out/),
        expect.stringMatching(/^No forecast for 1 series/),
      ],
    });
    const path = `${J}/load/results/forecasts/${stats.forecast_id}`;
    const { count, forecasts } = await ml.get(`${path}?by_field_value=a&start=${at(375)}&size=1`);
    expect(count).toBe(15);
    expect(forecasts).toMatchObject([
      {
        result_type: 'model_forecast',
        timestamp: at(375),
        bucket_span: 60,
        by_field_name: 'host',
        by_field_value: 'a',
      },
    ]);
    // At the peak of the wave: nearer to that than to the mean, which the last value is at too.
    expect(Math.abs(forecasts[0].forecast_prediction - load(375))).toBeLessThan(10);
    expect((await ml.get(`${path}?by_field_value=new`)).count).toBe(0);

    const chart = (value: string, more = {}) =>
      api('POST', '/app/forecasts/series', {
        detector: 'load',
        entity: [{ name: 'host', value }],
        horizon: 30,
        ...more,
      });
    const { projection, actuals } = await chart('a');
    expect(projection.steps[15].value).toBe(forecasts[0].forecast_prediction);
    expect(actuals.at(-1).time).toBe(at(359));
    expect((await chart('a', { to: at(300) })).projection.steps[0].time).toBe(at(300));
    expect((await chart('new')).projection).toEqual({ refusal: expect.any(String) });
    expect(await refusal('POST', '/app/forecasts/series', { detector: 'crowd' })).toMatch(
      /^400 feature_id: /,
    );
  });

  test('counts its forecasts, and loses them by expiry, by deletion and with itself', async () => {
    const brief = await finished({ duration: '1m', expires_in: '1ms' });
    const lasting = await finished({ duration: '2m', expires_in: '0' });
    expect((await ml.stats('load')).forecasts_stats).toMatchObject({
      total: 3,
      forecasted_jobs: 1,
      status: { finished: 3 },
      records: { min: 1, max: 30, avg: 11, total: 33 },
    });
    await ml.send('DELETE', '/_delete_expired_data');
    await ml.expectRefusals([['GET', `${J}/load/results/forecasts/${brief.forecast_id}`, undefined, /^404/]]);
    await ml.send('DELETE', `${forecast}/${lasting.forecast_id}`);
    expect((await ml.get(forecast)).count).toBe(1);
    const { requestedForecasts } = storeAt(driftwood.prefix);
    const [request] = await requestedForecasts.list('load');
    await requestedForecasts.create({ ...request, id: 'busy', status: 'started', updated_at: Date.now() });
    await requestedForecasts.create({ ...request, id: 'abandoned', status: 'started', updated_at: 0 });
    expect((await ml.stats('load')).forecasts_stats.status).toEqual({ finished: 1, started: 1, failed: 1 });
    await ml.expectRefusals([['DELETE', forecast, undefined, /^409 The forecast busy/]]);
    await ml.send('DELETE', `${J}/load?force=true`);
    await ml.put(`${J}/load`, job({ function: 'count' }));
    expect((await ml.stats('load')).forecasts_stats).toEqual({ total: 0, forecasted_jobs: 0 });
  });
});
