import fc from 'fast-check';
import { configFor } from '../../../test/support/sources';
import { DocumentReader } from './documents';
import { fieldsRead } from '../needs';
import { postedDocuments } from './posted';

test('finds nested, dotted and mixed names', () => {
  const reader = new DocumentReader(configFor({}, ['mean:a.b.c']));
  const documents = [
    { a: { b: { c: 1 } } },
    { 'a.b.c': '1' },
    { 'a.b': { c: [1] } },
    { a: [{ 'b.c': 1 }, { b: null }] },
  ];
  expect(documents.map((document) => reader.row(document, 0)?.fields['a.b.c'])).toEqual([1, 1, 1, 1]);
});

test('keeps the spelling of a key that is also a metric', () => {
  const row = new DocumentReader(configFor({}, ['sum:code'], { by: 'code' })).row({ t: 1, code: '007' });
  expect(row).toMatchObject({
    time: 1000,
    fields: { code: '007' },
    summaries: { code: { count: 1, sum: 7 } },
  });
});

test.each([
  ['1.5, 2'],
  [[2, 1.5]],
  [{ lat: 1.5, lon: '2' }],
  ['POINT (2 1.5)'],
  [{ type: 'Point', coordinates: [2, 1.5] }],
])('reads the point %j', (at) => {
  expect(new DocumentReader(configFor({}, ['lat_long:at'])).row({ at }, 0)?.fields.at).toBe('1.5,2');
});

test('counts what is invalid or missing, and sees no inherited field', () => {
  const config = configFor(
    { count_field: 'n' },
    ['count'],
    { by: '__proto__' },
    { influencers: ['toString'] },
  );
  const reader = new DocumentReader(config);
  const rows = ['{"t":1,"n":"4","__proto__":"x"}', '{"t":"never","n":1}', '{"t":2}'].map((text) =>
    reader.row(JSON.parse(text)),
  );
  expect(rows.map((row) => row && [row.count, Object.entries(row.fields)])).toEqual([
    [
      4,
      [
        ['__proto__', 'x'],
        ['n', 4],
      ],
    ],
    undefined,
    [1, []],
  ]);
  expect(reader.counts).toEqual({ documents: 3, fields: 3, invalidDates: 1, missingFields: 4 });
  expect(fieldsRead(config)).toEqual(['t', '__proto__', 'toString', 'n']);
});

describe('a posted body', () => {
  const read = (text: string) => [...postedDocuments(Buffer.from(text))];

  test('gives back its objects, however they are set apart', () => {
    const objects = fc.array(
      fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3, stringUnit: 'grapheme' })),
    );
    fc.assert(
      fc.property(objects, fc.constantFrom('', '\r\n', ' ,'), (given, gap) => {
        expect(JSON.stringify(read(`\uFEFF${given.map((object) => JSON.stringify(object)).join(gap)}`))).toBe(
          JSON.stringify(given),
        );
      }),
      { seed: 1 },
    );
  });

  test.each([
    ['{} {"a":', 'document 2, at byte 3, is cut short'],
    ['{"a":}', 'document 1, at byte 0, is not valid JSON'],
    ['{} 5', 'is not a JSON object'],
    ['{"a":'.repeat(60), 'is nested more than 50 levels'],
  ])('%s is refused', (text, message) => expect(() => read(text)).toThrow(message));
});
