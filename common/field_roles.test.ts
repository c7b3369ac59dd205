import { chooseFields, roleByName } from './field_roles';

test.each<[ReturnType<typeof roleByName>, string[]]>([
  [
    'place',
    [
      'host.name',
      'cloud.availability_zone',
      'serviceVersion',
      'user.id',
      'geo.country_iso_code',
      'destination.port',
    ],
  ],
  [
    'symptom',
    ['http.response.status_code', 'log.level', 'error.type', 'event.outcome', 'message.keyword', 'exit_code'],
  ],
  ['identifier', ['trace.id', 'requestId', 'x-request-id', 'uuid']],
  [undefined, ['bitrate', 'name', 'id', 'status_page_theme']],
])('knows a %s by its name', (role, names) => {
  expect(names.map(roleByName)).toEqual(names.map(() => role));
});

const field = (name: string, valueOf: (i: number) => string | number) => ({
  name,
  numeric: typeof valueOf(0) === 'number',
  values: Array.from({ length: 200 }, (_, i) => String(valueOf(i))),
});

test('leaves out identifiers and measurements, but not a crowd in which one value recurs', () => {
  expect(
    chooseFields([
      field('a', (i) => `x${i}`),
      field('b', (i) => (i % 10 ? `x${i}` : 'scanner')),
      field('c', (i) => i % 70),
      field('d', (i) => (i % 4) / 10),
      field('e', (i) => i % 4),
      field('took', (i) => i % 4),
      field('port', (i) => i % 70),
    ]),
  ).toEqual({
    fields: ['b', 'e', 'port'],
    left_out: [
      { field: 'a', reason: 'identifier' },
      ...['c', 'd', 'took'].map((name) => ({ field: name, reason: 'measurement' })),
    ],
  });
});

test('over the limit, keeps well-known names and fields with few values', () => {
  const others = Array.from({ length: 40 }, (_, n) => field(`f${n}`, (i) => `v${i % (n + 2)}`));
  const { fields, left_out } = chooseFields([...others, field('host', (i) => `h${i % 60}`)]);
  expect(fields).toContain('host');
  expect(left_out).toEqual([{ field: 'f39', reason: 'field_limit' }]);
});
