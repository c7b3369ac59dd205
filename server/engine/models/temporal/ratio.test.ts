import { anomaliesOf, configOf, detect, poisson, range, rowAt } from '../../../../test/support/engine';
import { Random } from '../../random';

const load = (i: number) => 3 + 400 * Math.max(0, -Math.cos((2 * Math.PI * i) / 288));
const alarmsIn = async (feature: object, rows: any[]) =>
  anomaliesOf(await detect(configOf(feature as any), rows)).flatMap((a) =>
    a.anomaly_grade > 0 ? a.interval : [],
  );

test.each([1, 2, 3])(
  'a failure rate of 25%% by day is flagged, and one of three at night is not (seed %d)',
  async (seed) => {
    const random = new Random(seed);
    const rows = range(2000).map((i) => {
      const requests = i === 1440 ? 3 : poisson(random, load(i));
      const failed = range(requests).filter(
        () => random.next() < (i >= 1870 && i < 1882 ? 0.25 : 0.02),
      ).length;
      return rowAt(i, { requests, failed: i === 1440 ? 1 : failed });
    });
    expect(await alarmsIn({ function: 'ratio', field: 'failed', denominator: 'requests' }, rows)).toEqual([
      1870,
    ]);
  },
);

test('a mean of one slow request is no anomaly, where the same mean of the usual number is', async () => {
  const random = new Random(1);
  const rows = range(500).flatMap((i) =>
    range(i === 400 ? 1 : 50).map(() =>
      rowAt(i, { took: i === 400 || i === 450 ? 160 : 100 + 30 * random.normal() }),
    ),
  );
  expect(await alarmsIn({ function: 'mean', field: 'took' }, rows)).toEqual([450]);
});
