/** The life of a watch. */
import { configOf } from '../../common/detector';
import { DAY, HOUR, intervalStart, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { createIndex, indexDocuments } from '../support/opensearch';
import { reading, Secured } from '../support/secured';
import { masked } from '../support/security/field_limits';
import { eventually, until } from '../support/until';

const NOW = intervalStart(Date.now(), HOUR);
const MAPPING = { t: 'date', host: 'keyword', metric: 'keyword', value: 'double', secret: 'double' };

/** A gauge and a counter of two hosts, every hour. The gauge of one leaps ten hours before the end. */
function readings(end: number, hours = 200) {
  const random = new Random(1);
  return Array.from({ length: hours }, (_, i) => end - (hours - 1 - i) * HOUR).flatMap((t, i) =>
    ['a', 'b'].flatMap((host) => [
      { t, host, metric: 'load', value: t === end - 10 * HOUR && host === 'b' ? 90 : 10 + random.normal() },
      { t, host, metric: 'calls_total', value: 1000 * i + random.below(100) },
    ]),
  );
}

type Caller = Pick<Driftwood, 'api'>;
const reach = (caller: Caller, id: string, state: string) =>
  until(async () => {
    const watch = await caller.api('GET', `/watch/${id}`);
    expect(watch.state).toBe(state);
    return watch;
  });
const idsOf = ({ detectors }) => detectors.map(({ id }) => id).sort();
const listed = (caller: Caller) => caller.api('POST', '/app/views/listing', { from: 0, to: 1 });

describe('on two instances', () => {
  let [one, other] = [] as Driftwood[];
  let indices: string[];
  let watch: any;

  beforeAll(async () => {
    one = await startDriftwood({ settings: { lease_duration: '3s' } });
    other = await startDriftwood({ settings: { lease_duration: '3s', index_prefix: one.prefix } });
    indices = [`${one.prefix}_live`];
    await createIndex(indices[0], MAPPING);
    await indexDocuments(indices[0], readings(NOW));
  });
  afterAll(async () => {
    await other?.kill();
    await one?.cleanUp();
  });

  test('requests at one moment make one set, which finds the incident of the stored data', async () => {
    const spellings = [indices, [` ${indices[0]}`], [...indices, ...indices], indices];
    const replies = await Promise.all(
      spellings.map((each, i) => [one, other][i % 2].api('POST', '/watch', { indices: each })),
    );
    watch = await reach(one, replies[0].id, 'watching');
    expect(replies.map(idsOf)).toEqual(replies.map(() => idsOf(watch)));
    expect(idsOf(await listed(other))).toEqual(idsOf(watch));
    expect(watch).toMatchObject({ progress: 1, detectors: [{ groups: [watch.id] }, { groups: [watch.id] }] });
    const { incidents } = await other.api('GET', `/incidents?from=${watch.period.from}&severity=major`);
    expect(incidents).toMatchObject([{ start: NOW - 10 * HOUR }]);
    expect((await one.api('POST', '/app/wizard/indices', { search: one.prefix })).value).toEqual([
      { name: indices[0], kind: 'index' },
    ]);
    expect((await other.api('GET', '/watch')).watches).toMatchObject([{ id: watch.id }]);
    const changed = await one.request('POST', '/api/driftwood/watch', { indices, time_zone: 'Asia/Tokyo' });
    expect([changed.status, changed.body.error.reason]).toEqual([
      409,
      expect.stringContaining('with time_zone UTC'),
    ]);
  });

  test('it stops and starts as one, and asking again keeps what was edited and deleted', async () => {
    expect((await other.api('POST', `/watch/${watch.id}/_stop`)).state).toBe('stopped');
    const [kept, dropped] = idsOf(watch);
    const { detector } = await one.api('GET', `/app/detectors/${kept}`);
    await one.api('PUT', `/app/detectors/${kept}`, { ...configOf(detector), name: 'mine' });
    await one.api('POST', `/watch/${watch.id}/_start`);
    await reach(one, watch.id, 'watching');
    await one.api('DELETE', `/app/detectors/${dropped}`);
    expect((await other.api('POST', '/watch', { indices })).detectors).toMatchObject([
      { id: kept, name: 'mine', status: { started: true } },
    ]);
  });

  test('removing it leaves nothing, and it can be made anew', async () => {
    expect(await other.api('DELETE', `/watch/${watch.id}`)).toEqual({ deleted: ['mine'] });
    expect([
      await listed(one),
      await one.api('GET', '/watch'),
      await one.api('GET', '/incidents'),
    ]).toMatchObject([{ detectors: [] }, { watches: [] }, { total: 0 }]);
    expect((await one.request('GET', `/api/driftwood/watch/${watch.id}`)).status).toBe(404);
    expect((await one.api('POST', '/watch', { indices })).detectors).toHaveLength(2);
  });

  test('data that ended a month ago is analysed to its end, and watched once it comes again', async () => {
    const [index, end] = [`${one.prefix}_old`, NOW - 30 * DAY];
    await createIndex(index, MAPPING);
    // The leap is still under way when the data ends.
    await indexDocuments(
      index,
      readings(end).map((each) =>
        each.t > end - 10 * HOUR && each.host === 'b' && each.metric === 'load'
          ? { ...each, value: each.value + 80 }
          : each,
      ),
    );
    const { id, period, notes } = await one.api('POST', '/watch', { indices: [index] });
    expect([period, notes]).toEqual([
      { from: end - 199 * HOUR, to: end + HOUR },
      ['The newest document is 30 days old, so only the stored data is analysed.'],
    ]);
    await reach(one, id, 'finished');
    await eventually(async () => {
      const { incidents } = await one.api('GET', `/incidents?index=${index}&severity=major`);
      expect(incidents).toMatchObject([{ start: end - 10 * HOUR, end: end + HOUR, state: 'closed' }]);
    });
    await indexDocuments(index, readings(Date.now() - MINUTE, 1));
    await one.api('POST', `/watch/${id}/_start`);
    await reach(one, id, 'watching');
  });
});

describe('on a secured cluster', () => {
  const secured = new Secured();
  const index = `${secured.data}-hosts`;
  beforeAll(async () => {
    await secured.start();
    await createIndex(index, MAPPING, secured.url);
    await indexDocuments(
      index,
      readings(NOW).map((each, i) => ({ ...each, secret: Math.sin(i) })),
      secured.url,
    );
  });
  afterAll(() => secured.cleanUp());

  test('each user has a set of their own, planned from what they may read', async () => {
    const [ada, bob, eve] = await Promise.all([
      secured.user('ada', [{ ...reading(index), fls: ['~secret'], masked_fields: ['host'] }]),
      secured.user('bob', [reading(index)]),
      secured.user('eve', [reading(index)], { listed: false }),
    ]);
    const [hers, his] = await Promise.all(
      [ada, bob].map((user) => user.api('POST', '/watch', { indices: [index] })),
    );
    expect([hers, his].map((watch) => JSON.stringify(watch).includes('secret'))).toEqual([false, true]);
    await reach(ada, hers.id, 'watching');
    expect((await ada.api('GET', '/incidents?severity=major')).incidents[0].sentence).toContain(masked('b'));
    expect((await bob.api('GET', '/watch')).watches).toMatchObject([{ id: his.id }]);
    for (const [method, path] of [
      ['GET', ''],
      ['POST', '/_stop'],
      ['POST', '/_start'],
      ['DELETE', ''],
    ])
      expect(await bob.refusal(method, `/watch/${hers.id}${path}`)).toMatch(/^404 No watch/);

    for (const id of idsOf(hers))
      await ada.api('PUT', `/app/detectors/${id}/sharing`, {
        shared_with: [{ kind: 'user', name: bob.name }],
      });
    expect(await bob.api('GET', `/watch/${hers.id}`)).toMatchObject({
      right: 'read',
      left_out: [],
      notes: [],
    });
    expect(await bob.refusal('DELETE', `/watch/${hers.id}`)).toMatch(/^403 .* belongs to/);
    expect((await ada.api('GET', `/watch/${hers.id}`)).state).toBe('watching');

    // Jobs cannot read as her, and nothing of the attempt stays.
    expect(await eve.refusal('POST', '/watch', { indices: [index] })).toMatch(/^403 .*impersonat/);
    expect((await secured.admin.api('GET', '/watch')).watches).toHaveLength(2);
  });
});
