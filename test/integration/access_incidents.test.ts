/** What viewers with other rights than the owner's see of an incident. */
import { at, timeline, times } from '../support/jobs_api';
import { createIndex, indexDocuments } from '../support/opensearch';
import { reading, Secured, type Grant, type User } from '../support/secured';
import { until } from '../support/until';

const secured = new Secured();
const [web, vault] = ['web', 'vault'].map((name) => `${secured.data}-${name}`);
const HOSTS = ['red-1', 'blue-1', 'red-2', 'blue-2', 'red-3', 'blue-3', 'red-4', 'blue-4'];
const both = [reading(web), reading(vault)];
const GRANTS: Record<string, Grant[]> = {
  equal: both,
  webOnly: [reading(web)],
  red: [reading(web, { term: { team: 'red' } })],
  green: [reading(web, { term: { team: 'green' } })],
  noVersion: [{ ...reading(web), fls: ['~version'] }],
  maskedVersion: [{ ...reading(web), masked_fields: ['version'] }],
  maskedHost: [{ ...reading(web), masked_fields: ['host'] }],
  noValue: [{ ...reading(web), fls: ['~took'] }],
};
const users: Record<string, User> = {};
let ada: User;
let incident: any;

const listOf = async (user: User, query = '') =>
  (await user.api('GET', `/incidents?severity=critical${query}`)).incidents;
const membersOf = ({ anomalies, detectors }: any) =>
  anomalies
    .map(
      ({ detector_id, entity }) =>
        `${detectors.find(({ id }) => id === detector_id).name} ${entity[0]?.value ?? 'all'}`,
    )
    .sort();

beforeAll(async () => {
  await secured.start();
  ada = await secured.user('ada', both);
  for (const [name, grants] of Object.entries(GRANTS))
    users[name] = await secured.user(name.toLowerCase(), grants);
  // For five minutes, the two hosts with a new version are slow.
  const took = (minute: number, n: number, slow: boolean) =>
    (100 + ((minute * 7 + n * 13) % 11)) * (slow && minute >= 50 && minute < 55 ? 9 : 1);
  const requests = (minute: number) =>
    times(40, (n) => {
      const host = HOSTS[n % 8];
      return {
        host,
        team: host.split('-')[0],
        version: n % 8 < 2 ? 'zebra' : 'old',
        took: took(minute, n, n % 8 < 2),
      };
    });
  const mapping = { t: 'date', host: 'keyword', team: 'keyword', version: 'keyword', took: 'double' };
  for (const index of [web, vault]) await createIndex(index, mapping, secured.url);
  await indexDocuments(web, timeline(0, 60, requests), secured.url);
  await indexDocuments(
    vault,
    timeline(0, 60, (minute) => [{ host: 'red-1', took: 1000 * took(minute, 0, true) }]),
    secured.url,
  );
  const shared_with = Object.values(users).map(({ name }) => ({ kind: 'user', name }));
  for (const [name, index, partition] of [
    ['hosts', web, ['host']],
    ['site', web, []],
    ['secrets', vault, ['host']],
  ]) {
    const { id } = await ada.api('POST', '/app/detectors', {
      name,
      source: { indices: [index], time_field: 't' },
      interval_ms: 60_000,
      analyses: [
        {
          partition,
          features: [{ id: 'f', name: `${name}-time`, function: 'mean', field: 'took', direction: 'up' }],
        },
      ],
      model: { warm_up: 32 },
    });
    await ada.api('PUT', `/app/detectors/${id}/sharing`, { shared_with });
    await ada.api('POST', `/app/detectors/${id}/history`, { from: at(0), until: at(60) });
  }
  incident = await until(async () =>
    (await listOf(ada)).find(({ anomaly_count, causes }) => anomaly_count === 4 && causes[0]?.where.version),
  );
  await ada.api('POST', `/incidents/${incident.id}/notes`, { text: 'zebra did it' });
});
afterAll(() => secured.cleanUp());

const WEB = ['hosts blue-1', 'hosts red-1', 'site all'];

test.each<[string, string[], string[], RegExp]>([
  ['equal', [...WEB, 'secrets red-1'].sort(), ['zebra'], /nothing at all/],
  ['webOnly', WEB, ['zebra'], /secrets|did it/],
  ['red', ['hosts red-1'], [], /blue|site|secrets|did it/],
  ['noVersion', WEB, [], /zebra|"version"/],
  ['maskedVersion', WEB, [], /zebra/],
  ['maskedHost', ['site all'], ['zebra'], /(red|blue)-\d/],
])('%s sees only the members and causes that they could read', async (name, members, versions, hidden) => {
  const user = users[name];
  const [listed, ...more] = await listOf(user);
  expect([membersOf(listed), listed.anomaly_count, more]).toEqual([members, members.length, []]);
  expect(listed.causes.flatMap(({ where }) => where.version ?? [])).toEqual(versions);
  const replies = await Promise.all(
    ['', '/documents', '/expected'].map((path) => user.api('GET', `/incidents/${incident.id}${path}`)),
  );
  expect(replies[1].total).toBeGreaterThan(0);
  expect(JSON.stringify([listed, replies])).not.toMatch(hidden);
});

test.each(['green', 'noValue'])('%s, who could read no member, sees no incident', async (name) => {
  expect(await users[name].api('GET', '/incidents')).toEqual({ total: 0, incidents: [] });
  expect(await users[name].refusal('PUT', `/incidents/${incident.id}/acknowledgement`)).toMatch(/^404/);
});

test('a filter tells nothing of what is hidden', async () => {
  const count = async (name: string, entity: string) =>
    (await listOf(users[name], `&entity=${entity}`)).length;
  expect([await count('red', 'host=red-1'), await count('equal', 'version=zebra')]).toEqual([1, 1]);
  expect([await count('red', 'host=blue-1'), await count('noVersion', 'version=zebra')]).toEqual([0, 0]);
});

test('viewers acknowledge and add notes, but delete only their own', async () => {
  const path = `/incidents/${incident.id}`;
  await users.red.api('PUT', `${path}/acknowledgement`);
  expect((await users.red.api('POST', `${path}/notes`, { text: 'Looking' })).notes).toMatchObject([
    { text: 'Looking' },
  ]);
  const { acknowledged, notes } = await users.equal.api('GET', path);
  expect([acknowledged.by, notes.map(({ by }) => by)]).toEqual([users.red.name, [ada.name, users.red.name]]);
  expect(await users.equal.refusal('DELETE', `${path}/notes/${notes[0].id}`)).toMatch(/^403 Only/);
  expect([
    (await listOf(users.red, '&acknowledged=false')).length,
    (await listOf(users.maskedHost, '&acknowledged=false')).length,
  ]).toEqual([0, 1]);
});
