import { HOUR } from '../../../common/duration';
import { configOf, range } from '../../../test/support/engine';
import { FORMATS } from './formats';
import { withNearing } from './limits';
import { EMPTY, type Outbox } from './outbox';

const forecaster: any = {
  ...configOf(
    { function: 'max', field: 'used_percent', partition: ['host'] },
    {
      source: { indices: ['disks'], time_field: 'time' },
      interval_ms: HOUR,
      model: { warm_up: 32 },
      forecast: { horizon: 48, limit: { value: 90 }, alert_within_ms: 24 * HOUR },
    },
  ),
  id: 'disks',
};
const subject = { id: 'disks', name: 'disks', time_zone: 'UTC', link: 'https://host/forecasts/disks' };

const outlook = (host: string, from: number): any => ({
  series_id: host,
  entity: [{ name: 'host', value: host }],
  crossing: {
    outlook: 'expected',
    expected: from + 20 * HOUR,
    earliest: from,
    from,
    until: from + 48 * HOUR,
  },
});

/** Each entry has the hosts that are near in that hour. Each round is done twice, as after a crash. */
function afterRounds(rounds: string[][], singly = false): Outbox {
  return rounds.reduce((outbox, hosts, hour) => {
    const near = hosts.map((host) => outlook(host, hour * HOUR));
    const round = (current: Outbox) => withNearing(current, forecaster, near, { time: hour * HOUR, singly });
    const next = round(outbox) ?? outbox;
    expect(round(next)).toBeUndefined();
    return next;
  }, EMPTY);
}

const calm = (hours: number): string[][] => range(hours).map(() => []);

test('a series is told once, also if it wavers, and again after it has receded', () => {
  expect(afterRounds([['a'], ['a'], [], ['a'], ...calm(5), ['a']]).queue).toHaveLength(1);
  expect(afterRounds([['a'], ...calm(6), ['a']]).queue.map(({ event }) => event)).toEqual(['limit', 'limit']);
});

test('series that come near together are one message', () => {
  const hosts = range(60).map((n) => `db-${n}`);
  const { queue } = afterRounds([hosts, [...hosts, 'late']]);
  const [many, one] = queue.map((message): any => FORMATS.json(message, subject));
  expect(many).toMatchObject({
    title: '60 series nearing the limit in disks',
    count: 60,
    link: subject.link,
  });
  expect(many.series).toHaveLength(50);
  expect(many.text).toMatch(/\nand 50 more$/);
  expect(one).toMatchObject({
    link: `${subject.link}?series=late`,
    series: [{ expected: '1970-01-01T21:00:00.000Z', limit: { value: 90, direction: 'above' } }],
  });
});

test('PagerDuty gets a trigger for each series, and its resolution', () => {
  const { queue } = afterRounds([['a', 'b'], ...range(6).map(() => ['b'])], true);
  const [a, b, resolved] = queue.map((message): any => FORMATS.pagerduty(message, subject));
  expect([a, b, resolved].map(({ event_action }) => event_action)).toEqual(['trigger', 'trigger', 'resolve']);
  expect(a.payload).toMatchObject({
    severity: 'warning',
    summary: expect.stringContaining('host a reaches 90%'),
  });
  expect(resolved.dedup_key).toBe(a.dedup_key);
  expect(b.dedup_key).not.toBe(a.dedup_key);
});
