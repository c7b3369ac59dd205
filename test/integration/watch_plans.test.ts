/** What is planned for indices of the shapes that people have. */
import { DAY, HOUR, intervalStart, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { WEB_MAPPING, webLogs } from '../support/web_logs';

const NOW = intervalStart(Date.now(), MINUTE);
const random = new Random(3);
let driftwood: Driftwood;

const named = (name: string) => `${driftwood.prefix}_${name}`;
const iso = (time: number) => new Date(time).toISOString();
const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const beats = (count: number, gap = MINUTE) => range(count).map((i) => NOW - (count - i) * gap);
const chance = (count: number, span = 2 * DAY) => range(count).map(() => NOW - random.below(span));
const plan = (name: string, options = {}) =>
  driftwood.api('POST', '/watch', { indices: [named(name)], dry_run: true, ...options });
const refusal = async (indices: string[], options = {}) => {
  const { status, body } = await driftwood.request('POST', '/api/driftwood/watch', { indices, ...options });
  return `${status} ${body.error?.reason}`.replaceAll(`${driftwood.prefix}_`, '');
};

/** A line for each detector. */
const outline = ({ detectors }) =>
  detectors.map(({ analyses }) => {
    const features = analyses.flatMap((each) => each.features.map(({ name }) => name));
    const split = [...analyses[0].partition, analyses[0].by ?? []].flat();
    return features.join(', ') + (split.length > 0 ? ` by ${split.join(', ')}` : '');
  });
const omissions = ({ left_out }) => left_out.map(({ text }) => text).join(' ');

/** Without a mapping, it is dynamic. */
async function fill(name: string, documents: Iterable<object>, mapping = {}): Promise<void> {
  await createIndex(named(name), mapping);
  await indexDocuments(named(name), documents);
}

beforeAll(async () => void (driftwood = await startDriftwood()));
afterAll(async () => {
  await opensearch('DELETE', `/_data_stream/${named('stream*')}`);
  await opensearch('DELETE', `/_index_template/${named('stream*')}`);
  await driftwood.cleanUp();
});

const WEB = [
  'count',
  'error rate, client error rate',
  'messages by mlcategory',
  'average event.duration, average http.response.body.bytes',
];

test('web logs get the same plan in a data stream, behind an alias and under a dynamic mapping', async () => {
  const logs = [...webLogs({ start: NOW - 3 * DAY, end: NOW, perMinute: 1.6 })];
  const properties = Object.entries(WEB_MAPPING).map(([name, type]) => [
    name,
    Object(type) === type ? type : { type },
  ]);
  await opensearch('PUT', `/_index_template/${named('stream')}`, {
    index_patterns: [named('stream')],
    data_stream: {},
    template: {
      settings: { number_of_replicas: 0 },
      mappings: { properties: Object.fromEntries(properties) },
    },
  });
  await indexDocuments(named('stream'), logs);
  await fill(
    'dynamic',
    logs.slice(-3000).map((log) => ({ ...log, '@timestamp': iso(log['@timestamp']) })),
  );
  await opensearch('PUT', `/${named('dynamic')}/_alias/${named('alias')}`);
  for (const name of ['stream', 'dynamic', 'alias']) {
    const planned = await plan(name);
    expect([name, outline(planned)]).toEqual([name, WEB]);
    expect(planned).toMatchObject({
      state: 'planned',
      kind: 'events',
      real_time: true,
      time_field: '@timestamp',
    });
    expect(JSON.stringify(planned)).not.toContain('.keyword');
  }
  expect((await driftwood.api('GET', '/watch')).watches).toEqual([]);
});

test("OpenTelemetry's spans and logs", async () => {
  const span = (time: number) => {
    const durationInNanos = Math.round(2e7 * Math.exp(random.normal()));
    return {
      ...{ traceId: `t${time}`, spanId: `s${time}`, serviceName: `service-${random.below(3)}` },
      ...{ name: `GET /${random.below(5)}`, kind: 'SPAN_KIND_SERVER', durationInNanos },
      ...{ startTime: iso(time), endTime: iso(time + 20), droppedEventsCount: 0 },
      status: { code: random.next() < 0.01 ? 2 : 0 },
      traceGroupFields: { endTime: iso(time + 20), durationInNanos, statusCode: 0 },
    };
  };
  await fill('spans', chance(1500).map(span), { startTime: 'date_nanos', endTime: 'date_nanos' });
  const spans = await plan('spans');
  expect([spans.time_field, outline(spans)]).toEqual([
    'startTime',
    ['count', 'error rate', 'average durationInNanos'],
  ]);
  expect(spans.notes[0]).toBe(
    'Time is read from startTime, and not from endTime or traceGroupFields.endTime.',
  );

  const record = (time: number) => ({
    ...{ time: iso(time), observedTime: iso(time + 900), serviceName: 'cart', flags: random.below(2) },
    ...(random.next() < 0.02
      ? { severityText: 'ERROR', severityNumber: 17, body: 'Could not reach the store' }
      : { severityText: 'INFO', severityNumber: 9, body: `Added item ${random.below(999)} to the cart` }),
  });
  await fill('records', chance(1500).map(record));
  const records = await plan('records');
  expect([records.time_field, outline(records)]).toEqual([
    'time',
    ['count', 'error rate', 'messages by mlcategory'],
  ]);
});

test('wide metrics under a large template, of more hosts than a stretch shows the counters of', async () => {
  const unused = Object.fromEntries(range(600).map((i) => [`module.field_${i}`, 'long']));
  const reading = (time: number, host: number) => ({
    ...{ '@timestamp': time, 'host.name': `host-${host}`, 'cpu.pct': random.next() },
    ...{ 'memory.used': 1e9 + random.below(1e6), 'network.in': Math.floor((time - NOW + DAY) * (1 + host)) },
  });
  const documents = beats(50).flatMap((time) => range(250).map((host) => reading(time, host)));
  await fill('wide', documents, {
    ...unused,
    '@timestamp': 'date',
    'host.name': 'keyword',
    'cpu.pct': 'float',
  });
  const planned = await plan('wide');
  expect(outline(planned)).toEqual([
    'average cpu.pct, average memory.used by host.name',
    'increase of network.in by host.name',
  ]);
  expect(planned).toMatchObject({ kind: 'measurements', interval_ms: MINUTE, left_out: [] });
  expect(planned.detectors[0].series).toBeGreaterThan(240);
});

test('names and values, with a counter among the gauges, under a dynamic mapping', async () => {
  const documents = beats(100, 5 * MINUTE).flatMap((time, i) =>
    ['a', 'b'].flatMap((host) => [
      { time: iso(time), host, name: 'CPU Load', value: 0.5 + random.next() },
      { time: iso(time), host, name: 'Requests_total', value: 0.5 + 100 * i + random.below(50) },
    ]),
  );
  await fill('long', documents);
  const planned = await plan('long');
  expect(outline(planned)).toEqual(['average value by name, host', 'increase of value by name, host']);
  for (const { source } of planned.detectors)
    expect((await opensearch('POST', `/${named('long')}/_count`, { query: source.query })).count).toBe(200);
});

test('a pattern over different mappings says what it cannot read', async () => {
  const line = (time: number) => ({
    at: time,
    took: random.below(900),
    size: random.below(900),
    message: 'Done',
  });
  await fill('mixed-1', chance(300).map(line), { at: 'date', size: 'long', message: 'text' });
  await fill('mixed-2', chance(300).map(line), { at: 'date', size: 'keyword', message: 'keyword' });
  await fill('mixed-3', [{ title: 'no time' }]);
  const planned = await plan('mixed-*');
  expect(outline(planned)).toEqual(['count', 'messages by mlcategory', 'average took']);
  expect(omissions(planned)).toMatch(
    /Nothing is read from \S+mixed-3, for want of the time field at\. Not analysed, as the indices map them to different types: size\./,
  );
});

test('of several dates, one that the documents have and that says when they happened', async () => {
  const order = (time: number) => ({
    created_at: time,
    updated_at: NOW,
    birth_date: 1e9,
    total: random.next(),
  });
  await fill('orders', chance(200).map(order), {
    '@timestamp': 'date',
    created_at: 'date',
    updated_at: 'date',
    birth_date: 'date',
  });
  expect((await plan('orders')).time_field).toBe('created_at');
  expect((await plan('orders', { time_field: 'updated_at' })).time_field).toBe('updated_at');
  expect(await refusal([named('orders')], { time_field: 'total' })).toMatch(
    /^400 time_field: "total" is no date field of orders; use created_at or/,
  );
  expect(await refusal([named('orders')], { time_field: '@timestamp' })).toMatch(
    /has no document with the time field @timestamp/,
  );
});

test('the period and the delay follow the data', async () => {
  const timed = async (name: string, times: number[]) => {
    await fill(
      name,
      times.map((t) => ({ t, value: random.next() })),
      { t: 'date' },
    );
    const { period, real_time, detectors } = await plan(name);
    return [Math.round((period.to - period.from) / DAY), real_time, Math.round(detectors[0].delay_ms / HOUR)];
  };
  const hours = beats(60 * 24, HOUR);
  const days = beats(400, DAY).map((time) => intervalStart(time + DAY, DAY));
  expect({
    live: await timed('live', hours),
    daily: (await timed('daily', days)).slice(1),
    late: await timed(
      'late',
      hours.map((time) => time - 5 * HOUR),
    ),
    ended: await timed('ended', [0, ...hours.map((time) => time - 30 * DAY)]),
    // Silent for two days in seven, the last two among them.
    weekend: (
      await timed(
        'weekend',
        hours.filter((time) => (NOW - time) % (7 * DAY) > 2 * DAY),
      )
    ).slice(1),
  }).toEqual({
    live: [35, true, 0],
    daily: [true, 0],
    late: [35, true, 6],
    ended: [60, false, 0],
    weekend: [true, 0],
  });
  expect((await plan('daily')).detectors[0].model.history).toBeGreaterThan(397);
  await timed(
    'years',
    beats(12_000, HOUR).map((time) => time - 30 * DAY),
  );
  expect(omissions(await plan('years'))).toMatch(/ starts 41[67] days back/);
  expect(omissions(await plan('ended'))).toBe('');
});

test('what cannot be watched is refused with its fix, and offered with its problem', async () => {
  await createIndex(named('no-empty'), { t: 'date' });
  await createIndex(named('no-mapping'), {});
  await fill('no-date', [{ when: 'yesterday' }]);
  await fill('no-past', [{ t: iso(NOW + DAY) }]);
  const asked = [['no-empty'], ['no-mapping'], ['no-date'], ['no-past'], ['no-such'], ['none*'], []];
  expect(await Promise.all(asked.map((names) => refusal(names.map(named))))).toEqual([
    '400 indices: no-empty holds no documents; index some first',
    '400 indices: no-mapping holds no documents; index some first',
    '400 indices: no-date has no date field; map the time of its documents as date or date_nanos',
    '400 indices: no-past has only documents whose t is in the future; correct their times',
    '400 indices: the index no-such does not exist; create it, or correct the name',
    '400 indices: no open index matches none*; create one, or correct the pattern',
    '400 indices: is empty; name an index or a pattern',
  ]);
  expect(await refusal(['a/b'])).toMatch(/^400 indices.0: "a\/b" has "\/"/);
  expect(await refusal([named('live')], { interval: '1m' })).toMatch(/^400 interval: is not supported/);
  const { value } = await driftwood.api('POST', '/app/offers', { search: named('no-') });
  expect(value.offers.map(({ problem }) => problem)).toEqual([
    'No date field',
    'No documents yet',
    'No documents yet',
    undefined,
  ]);
});

test("Driftwood's own indices are neither listed nor read", async () => {
  await driftwood.api('PUT', '/_ml/filters/some', { items: [] });
  const { prefix } = driftwood;
  expect(Object.keys(await opensearch('GET', `/${prefix}-*/_alias`))).toContain(`${prefix}-documents-1`);
  expect((await driftwood.api('POST', '/app/wizard/indices', { search: `${prefix}-` })).value).toEqual([]);
  expect((await driftwood.api('POST', '/app/offers', { search: `${prefix}-` })).value.offers).toEqual([]);
  expect(await refusal([`${prefix}-documents`])).toMatch(/holds Driftwood's own data/);
  await fill(
    'own',
    chance(50).map((t) => ({ t })),
    { t: 'date' },
  );
  const planned = await driftwood.api('POST', '/watch?dry_run=true', {
    indices: [`${prefix}-*`, named('own')],
  });
  expect([outline(planned), planned.left_out]).toEqual([['count'], []]);
});
