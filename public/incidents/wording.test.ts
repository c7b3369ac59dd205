import { leadingCauses, placeOf, whatOf } from './wording';

const member = (where: Record<string, string>, category?: object) => ({
  detector_id: 'd',
  entity: Object.entries(where).map(([name, value]) => ({ name, value })),
  category,
  peak: { time: 0, record: { sentence: 'load was 9' } },
});
const [a, b] = ['a', 'b'].map((host) => member({ site: 'x', host }));

test.each([
  ['one entity is the place', [a], undefined, 1, { site: 'x', host: 'a' }, ''],
  ['several have what they share', [a, b], undefined, 2, { site: 'x' }, ', for host a'],
  ['unless some are not listed', [a, b], undefined, 20, {}, ', for site x, host a'],
  ['a cause adds to it', [a, b], { zone: '1' }, 2, { site: 'x', zone: '1' }, ', for host a'],
  ['the whole index is no other place', [member({}), a], undefined, 2, { site: 'x', host: 'a' }, ''],
  [
    'a kind of message is none',
    [member({ mlcategory: '3' }, { template: 'Oh <*>' })],
    undefined,
    1,
    {},
    ', for “Oh <*>”',
  ],
])('%s', (_, anomalies, where, anomaly_count, place, rest) => {
  const incident: any = { anomalies, anomaly_count, causes: where ? [{ where }] : [], detectors: [] };
  expect([placeOf(incident), whatOf(incident)]).toEqual([place, `load was 9${rest}`]);
});

test('a message is quoted once, though its template has changed since', () => {
  const sentence = 'New message: “Oh no”, 5 times';
  const anomaly = {
    ...member({ mlcategory: '3' }, { template: '<*> Oh <*>' }),
    peak: { time: 0, record: { sentence } },
  };
  expect(whatOf({ anomalies: [anomaly], anomaly_count: 1, causes: [], detectors: [] } as any)).toBe(sentence);
});

test.each([
  [[1, 0.93, 0.96], 1],
  [[0.5, 0.45, 0.9], 2],
  [[0.4, 0.3], 2],
  [[], 0],
])('of causes that explain %j, %d lead', (parts, count) => {
  expect(leadingCauses({ causes: parts.map((explains): any => ({ explains })) })).toHaveLength(count);
});
