import { MEGABYTE } from '../../../common/byte_size';
import type { Row } from '../../../common/row';
import {
  anomaliesOf,
  configOf,
  drain,
  engineOf,
  letters,
  poisson,
  range,
  rowAt,
  START,
  STEP,
} from '../../../test/support/engine';
import { Random } from '../random';

const ANALYSES = ['count', 'rare'].map((name) => ({ function: name, by: 'mlcategory' }));
const categorization = { field: 'message' };
const TEMPLATES = [
  (n: number) => `Accepted connection from 10.0.0.${n}`,
  (n: number) => `Request ${n} finished with status 200`,
  (n: number) => `Retrying upload of block ${n} after a timeout`,
];

function logs(random: Random, intervals: number): Row[] {
  return range(intervals).flatMap((t) =>
    TEMPLATES.flatMap((template) =>
      range(poisson(random, 8)).map(() => rowAt(t + random.next(), { message: template(random.below(250)) })),
    ),
  );
}

const surge = (t: number): Row[] => range(200).map((n) => rowAt(t, { message: TEMPLATES[2](n) }));

test('a new, a rare and a surging kind of message are each found', async () => {
  const engine = engineOf(configOf(ANALYSES, { categorization }));
  engine.add([
    ...logs(new Random(1), 400),
    ...[5, 350].map((t) => rowAt(t, { message: `Certificate expires in ${t} days` })),
    rowAt(300, { message: 'Kernel panic, not syncing' }),
    ...surge(380),
  ]);
  const anomalies = anomaliesOf(await drain(engine)).filter(({ record }) => record.score >= 50);
  const categories = engine.takeCategories();
  const found = anomalies.map((a) => [
    a.interval,
    a.analysis_index,
    categories[Number(a.label) - 1].terms.split(' ')[0],
  ]);
  expect(found).toEqual(
    expect.arrayContaining([
      [300, 1, 'Kernel'],
      [350, 1, 'Certificate'],
      [380, 0, 'Retrying'],
    ]),
  );
  expect(found.filter(([interval]) => ![300, 350, 380, 381].includes(Number(interval)))).toEqual([]);
  expect(categories).toHaveLength(5);
  expect(engine.takeCategories()).toEqual([]);
});

test('200,000 random messages under a limit of 10 MB leave known categories scoring', async () => {
  const random = new Random(1);
  const engine = engineOf(configOf(ANALYSES, { categorization, model: { memory_limit: 10 * MEGABYTE } }));
  engine.add([...logs(random, 200), ...surge(195)]);
  await drain(engine, START + 170 * STEP);
  const retrying = engine.takeCategories().find(({ terms }) => terms.startsWith('Retrying'));
  const words = range(20_000).map(() => `z${letters(random, 6)}`);
  for (let t = 170; t < 190; t++) {
    engine.add(
      range(10_000).map(() =>
        rowAt(t, {
          message: range(5)
            .map(() => words[random.below(20_000)])
            .join(' '),
        }),
      ),
    );
    await drain(engine, START + (t + 1) * STEP);
  }
  const anomalies = anomaliesOf(await drain(engine)).filter(({ interval }) => interval === 195);
  expect(anomalies[0]).toMatchObject({ label: String(retrying?.category_id) });
  expect(anomalies[0].record.score).toBeGreaterThanOrEqual(75);
  const stats = engine.stats();
  expect(stats.memory_status).toBe('hard_limit');
  expect(stats.peak_bytes).toBeLessThanOrEqual(10 * MEGABYTE);
  expect(stats.categorizer?.failed_category_count).toBeGreaterThan(100_000);
});

test('each partition has its own categories, and discarded or interim rows teach none', async () => {
  const analysis = { function: 'count', by: 'mlcategory', partition: ['app'] };
  const engine = engineOf(configOf(analysis, { categorization: { ...categorization, per_partition: true } }));
  engine.add([rowAt(0, { app: 'a', message: 'Something else entirely' })]);
  await engine.interim();
  engine.discard();
  engine.add(['b', 'a'].map((app) => rowAt(0, { app, message: 'Service started' })));
  const [{ series }] = await drain(engine);
  expect(series.map(({ entity }) => entity?.map(({ value }) => value))).toEqual([
    ['a', '1'],
    ['b', '2'],
  ]);
  expect(engine.stats().categorizer_partitions).toHaveLength(2);
});

test('the categories of a partition that is stopped do not count as dropping to 0', async () => {
  const random = new Random(1);
  const settings = { categorization: { ...categorization, per_partition: true, stop_on_warn: true } };
  const engine = engineOf(configOf({ function: 'count', by: 'mlcategory', partition: ['app'] }, settings));
  const noise = range(9000).map(() =>
    rowAt(150, {
      message: range(5)
        .map(() => `z${letters(random, 6)}`)
        .join(' '),
    }),
  );
  engine.maxEntities = 10;
  engine.add(
    [...logs(random, 160), ...noise].map((row) => ({ ...row, fields: { ...row.fields, app: 'db' } })),
  );
  const results = await drain(engine);
  expect(engine.stats()).toMatchObject({ model_count: 0, categorizer_partitions: [{ stopped: true }] });
  expect(results.slice(151).flatMap(({ series }) => series)).toEqual([]);
});
