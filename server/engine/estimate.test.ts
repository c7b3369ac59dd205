import { detectorSchema } from '../../common/detector';
import { MINUTE } from '../../common/duration';
import { DetectorEngine } from './detector_engine';
import { neededMemoryLimit } from './estimate';
import { MemoryShelf } from './state/memory_shelf';

const count = { id: 'n', name: 'n', function: 'count' };
const word = (n: number) =>
  [...n.toString(26)].map((digit) => 'bcdfghjklmnpqrstvwxzaeiouy'[parseInt(digit, 26)]).join('o');
const message = (n: number) => ['opened', 'gate', 'under', 'bridge'].map((stem) => stem + word(n)).join(' ');

test.each<[string, object]>([
  ['series', { analyses: [{ partition: ['a'], by: 'b', features: [count] }] }],
  ['populations', { analyses: [{ partition: ['a'], by: 'b', over: 'line', features: [count] }] }],
  ['categories', { analyses: [{ by: 'mlcategory', features: [count] }], categorization: { field: 'line' } }],
])('the estimate for %s is enough, and two thirds of it are not', async (_, parts) => {
  const configWith = (memory_limit?: number) =>
    detectorSchema.parse({
      name: 'x',
      source: { indices: [], time_field: 't' },
      interval_ms: MINUTE,
      model: { memory_limit },
      ...parts,
    });
  const needed = neededMemoryLimit(configWith(), new Map(Object.entries({ a: 5, b: 8, mlcategory: 40 })));
  const statsUnder = async (limit: number) => {
    const engine = DetectorEngine.create(configWith(Math.ceil(limit) + 1), { shelf: new MemoryShelf() });
    engine.add(
      Array.from({ length: 40 }, (_, n) => ({
        time: 0,
        count: 1,
        fields: { a: `${n % 5}`, b: `${n % 8}`, line: message(n) },
      })),
    );
    for await (const piece of engine.advance(MINUTE)) expect(piece).toHaveLength(1);
    return engine.stats();
  };
  expect(await statsUnder(needed)).toMatchObject({ memory_status: 'ok', model_count: 40 });
  expect((await statsUnder((needed * 2) / 3)).memory_status).toBe('hard_limit');
});
