import fc from 'fast-check';
import { importColumns } from './columns';

const fieldsOf = (names: string[]) =>
  importColumns(names.map((name) => ({ name, type: 'keyword' }))).map(({ field }) => field);

test('renames only what an index cannot hold', () => {
  expect(fieldsOf(['_id', 'id', 'cpu', 'cpu.max', 'a..b.', 'x*', '__proto__', 'Größe (m)'])).toEqual([
    'id_2',
    'id',
    'cpu_2',
    'cpu.max',
    'a.b',
    'x_',
    'proto___',
    'Größe (m)',
  ]);
});

test('any columns become fields that can stand side by side', () => {
  const name = fc
    .array(fc.constantFrom('a', 'b', '.', '_', '_2', ' ', '*', '__proto__'), { maxLength: 5 })
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.uniqueArray(name), (names) => {
      const fields = fieldsOf(names);
      expect(new Set(fields).size).toBe(names.length);
      for (const field of fields) {
        expect(field).not.toMatch(/^_|\*|(^|\.)(\s*|__proto__)(\.|$)/);
        expect(fields.filter((other) => other.startsWith(`${field}.`))).toEqual([]);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
