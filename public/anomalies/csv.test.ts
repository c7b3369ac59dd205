import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { csvOf } from './csv';

function rowFor(host: string): Record<string, string> {
  const record = { score: 80, actual: [-5], typical: [1], sentence: `${host} fell` };
  const anomaly = {
    detector: { name: 'd' },
    feature: { name: 'f' },
    entity: [{ name: 'host', value: host }],
    start: 0,
    end: 1,
    intervals: 1,
    grade: 0.5,
  };
  const rows = parse<Record<string, string>>(
    csvOf([{ ...anomaly, peak: { confidence: 1, record } } as any]),
    { bom: true, columns: true },
  );
  expect(rows).toHaveLength(1);
  return rows[0];
}

test.each(['=1+1', '+1', '-2+3', '@SUM(A1)', '\tx', '  =cmd()'])('%j cannot run as a formula', (host) => {
  expect(rowFor(host)).toMatchObject({ entity: `'${host}`, description: `'${host} fell`, actual: '-5' });
});

test('any other text comes back as it was', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,;"\'\n\r =é') });
  fc.assert(
    fc.property(text, (rest) => rowFor(`x${rest}`).entity === `x${rest}`),
    { seed: 1 },
  );
});
