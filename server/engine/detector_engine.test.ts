import fc from 'fast-check';
import { DAY } from '../../common/duration';
import type { Row } from '../../common/row';
import {
  anomaliesOf,
  configOf,
  drain,
  engineOf,
  poisson,
  range,
  rowAt,
  START,
  STEP,
} from '../../test/support/engine';
import { CheckpointError } from './state/bytes';
import { DetectorEngine } from './detector_engine';
import { keyOf, seriesId } from './entity';
import { bytesPerEntity } from './estimate';
import { MemoryShelf } from './state/memory_shelf';
import { Random } from './random';

const COUNT = configOf({ function: 'count' });
const BY_HOST = { function: 'count', partition: ['host'] };
const timeOf = (interval: number): number => START + interval * STEP;

function hosts(count: number, from: number, to: number): Row[] {
  const random = new Random(from);
  return range(to - from).flatMap((t) =>
    range(count).map((host) => rowAt(from + t, { host }, poisson(random, 200))),
  );
}

class CountingShelf extends MemoryShelf {
  puts = 0;
  gets = 0;
  held = 0;

  override put(models: Uint8Array[]): Promise<string[]> {
    this.puts += models.length;
    this.held += models.length;
    return super.put(models);
  }

  override get(keys: string[]): Promise<Uint8Array[]> {
    this.gets += keys.length;
    return super.get(keys);
  }

  override drop(keys: string[]): void {
    this.held -= keys.length;
    super.drop(keys);
  }
}

describe('intervals', () => {
  test('close when they have ended, and then drop their rows', async () => {
    const engine = engineOf(COUNT);
    engine.add([rowAt(1.9), rowAt(0), rowAt(1)]);
    expect(await drain(engine, timeOf(2) - 1)).toMatchObject([
      { bucket: { data_start_time: START, event_count: 1 } },
    ]);
    expect(engine.add([rowAt(0.5), rowAt(1.5), { ...rowAt(0), time: NaN }])).toBe(2);
    expect(await drain(engine, timeOf(2))).toMatchObject([{ series: [{ feature_data: [{ data: 3 }] }] }]);
    expect(engine.stats()).toMatchObject({
      late_rows: 2,
      last_data_time: timeOf(1),
      updates: 2,
      needed_updates: 126,
    });
  });

  test('before the first row have no data, and change nothing', async () => {
    const [early, plain] = [engineOf(COUNT, { start: timeOf(-50) }), engineOf(COUNT)];
    for (const engine of [early, plain]) engine.add(hosts(1, 0, 150));
    const results = await drain(early);
    expect(results[49].series[0].error).toBe('No data in this interval.');
    expect(results.slice(50)).toEqual(await drain(plain));
  });

  test('of an empty year come in pieces', async () => {
    const engine = engineOf(configOf({ function: 'mean', field: 'x' }), { start: START });
    const lengths: number[] = [];
    for await (const piece of engine.advance(START + 365 * DAY)) lengths.push(piece.length);
    expect(lengths.reduce((a, b) => a + b)).toBe((365 * DAY) / STEP);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(2000);
  });

  test('that are skipped are not scored or learned, and age nobody', async () => {
    const engine = engineOf(configOf(BY_HOST, { model: { prune_window_ms: 10 * STEP } }));
    engine.add(hosts(2, 0, 20));
    await drain(engine, timeOf(5));
    engine.skip(timeOf(100));
    expect(await drain(engine, timeOf(102))).toMatchObject([
      { bucket: { data_start_time: timeOf(100) } },
      {},
    ]);
    expect(engine.stats()).toMatchObject({ updates: 7, model_count: 2 });
  });

  test('that are open show a surge early, but no shortfall', async () => {
    const engine = engineOf(configOf(BY_HOST));
    engine.add(hosts(2, 0, 200));
    await drain(engine);
    engine.add([rowAt(200, { host: 0 }, 5000), rowAt(200, { host: 1 }, 3), rowAt(200, { host: 'new' })]);
    expect(anomaliesOf(await engine.interim()).map(({ label }) => label)).toEqual(['0']);
    expect(engine.stats()).toMatchObject({ model_count: 2, active_models: 2, updates: 200 });
    engine.discard(timeOf(200.5));
    expect(await engine.interim()).toEqual([]);
  });
});

describe('memory', () => {
  test('within the budget every entity is scored, and only those that do not fit travel', async () => {
    const shelf = new CountingShelf();
    const engine = engineOf(configOf(BY_HOST), { shelf });
    engine.add(hosts(100, 0, 45));
    await drain(engine, timeOf(40));
    engine.memoryBudget = engine.stats().bytes * 0.8;
    await engine.trim();
    for (let t = 41; t <= 45; t++) {
      shelf.gets = 0;
      expect((await drain(engine, timeOf(t)))[0].series).toHaveLength(100);
      expect(engine.stats().bytes).toBeLessThanOrEqual(engine.memoryBudget);
      expect(shelf.gets).toBeLessThan(45);
    }
    const { total, series } = engine.profiles({ in_memory: false, size: 5 });
    expect([total, shelf.held]).toEqual(Array(2).fill(100 - engine.stats().active_models));
    expect(series).toMatchObject(Array(5).fill({ updates: 45, last_seen: timeOf(44), in_memory: false }));
  });

  test('past max_entities the busiest are taken on, and the rest counted', async () => {
    const engine = engineOf(configOf(BY_HOST), { maxEntities: 2 });
    engine.add(range(5).map((host) => rowAt(0, { host }, host + 1)));
    expect((await drain(engine))[0].series.map(({ entity }) => entity?.[0].value)).toEqual(['4', '3']);
    expect(engine.stats()).toMatchObject({
      model_count: 2,
      entities_left_out: 3,
      memory_status: 'hard_limit',
    });
    engine.maxEntities = 6;
    engine.add(hosts(5, 1, 2));
    await drain(engine);
    expect(engine.stats()).toMatchObject({
      partition_field_count: 5,
      entities_left_out: 0,
      intervals_left_short: 1,
      memory_status: 'ok',
    });
  });

  test('the memory limit turns soft, then hard, and pruning makes room', async () => {
    const model = { memory_limit: 10 * bytesPerEntity(configOf(BY_HOST)), prune_window_ms: 40 * STEP };
    const shelf = new CountingShelf();
    const engine = engineOf(configOf(BY_HOST, { model }), { shelf });
    const statuses: string[] = [];
    for (const [count, from, to] of [
      [8, 0, 1],
      [9, 1, 2],
      [12, 2, 3],
      [2, 3, 5],
      [2, 5, 20],
    ]) {
      engine.add(hosts(count, from, to));
      await drain(engine);
      await engine.checkpoint();
      statuses.push(engine.stats().memory_status);
    }
    expect(statuses).toEqual(['ok', 'soft_limit', 'hard_limit', 'hard_limit', 'ok']);
    expect([engine.stats().model_count, shelf.held]).toEqual([2, 2]);
  });

  test.each([8, 64])(
    'the estimate is just above the size of a grown model with shingles of %i',
    async (shingle_size) => {
      const config = configOf({ function: 'mean', field: 'x' }, { model: { shingle_size } });
      const engine = engineOf(config);
      const random = new Random(1);
      engine.add(range(5000).map((t) => rowAt(t, { x: Math.sin(t / 46) + random.normal() })));
      await drain(engine);
      const share = engine.stats().bytes / bytesPerEntity(config);
      expect(share).toBeGreaterThan(0.75);
      expect(share).toBeLessThan(1);
    },
  );
});

describe('a checkpoint', () => {
  const config = configOf({ function: 'mean', field: 'x', by: 'host' });

  async function saved() {
    const shelf = new CountingShelf();
    const engine = engineOf(config, { shelf });
    engine.add(range(3).map((host) => rowAt(0, { host, x: 1 })));
    await drain(engine);
    return { shelf, engine, checkpoint: await engine.checkpoint() };
  }

  test('shelves only what has changed, and gives profiles without a model', async () => {
    const { shelf, engine, checkpoint } = await saved();
    engine.add([rowAt(1, { host: 1, x: 2 })]);
    await drain(engine);
    const next = await engine.checkpoint();
    expect([shelf.puts, next.keys.filter((key) => checkpoint.keys.includes(key)).length]).toEqual([4, 2]);
    const entity = [{ name: 'host', value: '1' }];
    expect(DetectorEngine.restore(config, next, { shelf }).profiles({ entity }).series).toMatchObject([
      { series_id: seriesId(0, ['1']), entity, updates: 2, in_memory: false },
    ]);
    expect(shelf.gets).toBe(0);
  });

  test('is refused if it is damaged, cut short or made for other settings', async () => {
    const { shelf, checkpoint } = await saved();
    const restore = (head: Uint8Array) => () =>
      DetectorEngine.restore(config, { ...checkpoint, head }, { shelf });
    const property = fc.property(
      fc.nat(checkpoint.head.length - 1),
      fc.integer({ min: 1, max: 255 }),
      (at, bits) => {
        expect(restore(checkpoint.head.map((byte, i) => (i === at ? byte ^ bits : byte)))).toThrow(
          CheckpointError,
        );
        expect(restore(checkpoint.head.slice(0, at))).toThrow(CheckpointError);
      },
    );
    fc.assert(property, { seed: 1 });
    expect(() => DetectorEngine.restore(COUNT, checkpoint, { shelf })).toThrow('other model settings');
  });

  test('that the shelf refuses can be tried again', async () => {
    const { shelf, engine } = await saved();
    engine.add([rowAt(1, { host: 1, x: 2 })]);
    await drain(engine);
    jest.spyOn(shelf, 'put').mockRejectedValueOnce(new Error('Too many requests'));
    await expect(engine.checkpoint()).rejects.toThrow('Too many requests');
    expect((await engine.checkpoint()).keys).toHaveLength(3);
  });

  test('with a damaged model fails when that is needed, and is not saved again', async () => {
    const { shelf, checkpoint } = await saved();
    (await shelf.get(checkpoint.keys))[0][9] ^= 1;
    const engine = DetectorEngine.restore(config, checkpoint, { shelf });
    engine.add([rowAt(1, { host: 0, x: 2 })]);
    await expect(drain(engine)).rejects.toThrow(CheckpointError);
    await expect(engine.checkpoint()).rejects.toThrow(CheckpointError);
  });
});

test('entities are told apart whatever their names hold', () => {
  const name = fc.string({ unit: fc.constantFrom('1', ':', ','), maxLength: 3 });
  const pair = fc.tuple(name, name);
  fc.assert(
    fc.property(pair, pair, (a, b) => (keyOf(a) === keyOf(b)) === (a[0] === b[0] && a[1] === b[1])),
    { numRuns: 2000, seed: 1 },
  );
});
