import fc from 'fast-check';
import { InputError } from '../../../common/errors';
import { readFile, START } from '../../../test/support/files';
import { readNumber } from '../../../common/numbers';

const RUNS = { seed: 9, numRuns: 100 };
const textOf = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 40 }).map((each) => each.join(''));

test('numbers survive the way that any locale writes them', () => {
  const locales = fc.constantFrom(
    ['en', 'point'],
    ['en-IN', 'point'],
    ['de-CH', 'point'],
    ['de', 'comma'],
    ['fr', 'comma'],
    ['sv', 'comma'],
  );
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom(1, 100), locales, (whole, divisor, [locale, mark]) => {
      expect(readNumber((whole / divisor).toLocaleString(locale), mark as any)).toBe(whole / divisor);
    }),
    RUNS,
  );
});

test.each([
  ['$1,200.50', 1200.5],
  ['-€3', -3],
  ['12.5 %', 12.5],
  ['(40)', -40],
  ['+.5', 0.5],
  ['1E-3', 0.001],
])('reads %s', (text, value) => {
  expect(readNumber(text, 'point')).toBe(value);
});

test.each(['1,23', '0,123', '1,2345', '1.2.3', '1e999', '0x10', '.', '$', '12 ms', '--1'])(
  '%s is no number',
  (text) => {
    expect(readNumber(text, 'point')).toBeUndefined();
  },
);

test('any cells come back with their lines, wherever the pieces of the file end', async () => {
  const cell = textOf('a', 'é', ',', ';', '\t', '"', '\n', ' ', '{', '1').map((text) => `x${text}x`);
  await fc.assert(
    fc.asyncProperty(
      fc.array(cell, { minLength: 1 }),
      fc.constantFrom(',', ';', '\t'),
      fc.nat(300),
      async (cells, delimiter, edge) => {
        const all = ['x'.repeat(2 ** 16 - edge), ...cells];
        const rows = all.map((text, i) => `${START + i}${delimiter}"${text.replaceAll('"', '""')}"`);
        const { records } = await readFile([`time${delimiter}note`, ...rows].join('\n'));
        expect(records.map(({ fields }) => fields.note)).toEqual(all);
        expect(records.at(-1)?.line).toBe(['', ...rows.slice(0, -1)].join('\n').split('\n').length + 1);
      },
    ),
    { ...RUNS, numRuns: RUNS.numRuns / 5 },
  );
});

test('a JSON list gives what its objects give on a line each', async () => {
  const note = textOf('a', '{', '}', '[', '"', '\\', '\n', ',');
  await fc.assert(
    fc.asyncProperty(
      fc.array(note, { minLength: 1 }),
      fc.nat(2),
      fc.nat(200),
      async (notes, indent, edge) => {
        const all = ['x'.repeat(2 ** 16 - edge), ...notes];
        const list = JSON.stringify(
          all.map((text) => ({ time: START, inner: { text } })),
          null,
          indent,
        );
        expect((await readFile(list)).records.map(({ fields }) => fields['inner.text'])).toEqual(all);
      },
    ),
    { ...RUNS, numRuns: RUNS.numRuns / 5 },
  );
});

test('any file gives all of its rows with real times, or a message for the user', async () => {
  const noise = textOf(
    ...[
      '\n',
      '\n',
      '\r',
      ',',
      ',',
      ';',
      '\t',
      '"',
      ' ',
      '{',
      '}',
      '[',
      ']',
      ':',
      '-',
      '.',
      '#',
      '\0',
      '\ufeff',
      'sep=',
    ],
    ...[
      'time',
      '"time"',
      '__proto__',
      'null',
      '1',
      '99',
      '1,234',
      '1e300',
      '2026-03-13',
      '03/04/26',
      '14:05:00',
      'Feb 29',
      '1773410700',
    ],
  );
  const starts = fc.constantFrom(
    '',
    'time,v\n2026-03-13,1\n',
    '{"time":1773410700,"v":1}\n',
    'Mar 13 14:05:00 up\n',
  );
  const file = fc.oneof(
    fc.uint8Array(),
    ...Array(4).fill(fc.tuple(starts, noise).map((parts) => parts.join(''))),
  );
  await fc.assert(
    fc.asyncProperty(file, fc.boolean(), async (content: any, skip_unreadable) => {
      const read = await readFile(content, { skip_unreadable }).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      if (!read) return;
      const leftOut = Number(/Left out (\d+)/.exec(read.notes)?.[1] ?? 0);
      expect(read.records.length + leftOut).toBe(read.rows);
      expect(read.records.every(({ time }) => Number.isSafeInteger(time))).toBe(true);
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 3 },
  );
});
