import type { FieldKind } from '../../../../common/advice';
import { guess } from './guesses';

function outline(
  kinds: Record<string, FieldKind>,
  make: (i: number) => object,
  time = (i: number) => -i * 60_000,
) {
  return {
    fields: Object.entries(kinds).map(([name, kind]) => ({ name, kind, types: [kind], aggregatable: true })),
    documents: Array.from({ length: 60 }, (_, i) => ({
      index: 'i',
      id: String(i),
      time: time(i),
      source: { ...make(i) },
    })),
  };
}

test('tells measures from ids, codes and constants', () => {
  const kinds = {
    bytes: 'number',
    order_id: 'number',
    'http.status': 'number',
    shard: 'number',
    'cpu.load': 'number',
  } as const;
  const found = guess(
    outline(kinds, (i) => ({
      bytes: i * 7,
      order_id: i,
      http: { status: 200 + (i % 3) },
      shard: 1,
      cpu: { load: i / 9 },
    })),
  );
  expect(found).toMatchObject({
    measures: ['bytes', 'cpu.load'],
    regular: true,
    together: false,
    message: undefined,
  });
});

test('a beat is regular with jitter, and with a gap', () => {
  const regular = (time: (i: number) => number) => guess(outline({}, () => ({}), time)).regular;
  expect([
    regular((i) => -i * 100 - ((i * 37) % 90)),
    regular((i) => -i * 100 - (i > 30 ? 5000 : 0)),
  ]).toEqual([true, true]);
});

test('finds the message, the entity and the member of an event log', () => {
  const kinds = {
    line: 'text',
    'line.keyword': 'keyword',
    'host.keyword': 'keyword',
    from: 'ip',
    trace: 'keyword',
  } as const;
  const make = (i: number) => ({
    line: `Served page ${i % 2} in no time`,
    host: `h${i % 3}`,
    from: `10.0.0.${i % 25}`,
    trace: `t${i}`,
  });
  expect(guess(outline(kinds, make, (i) => -i * i * 1000))).toMatchObject({
    message: 'line',
    entity: 'host.keyword',
    member: 'from',
    regular: false,
  });
});
