import { gzipSync } from 'node:zlib';
import { encode } from 'iconv-lite';
import { MAX_LINE_LENGTH, readLines, type DecodeOptions, type FileInput } from './decode';

async function linesOf(input: FileInput, options?: DecodeOptions): Promise<string[]> {
  const batches: string[][] = [];
  for await (const batch of readLines(input, options)) batches.push(batch);
  return batches.flat();
}

const LINES = ['Température: 21 °C', '', 'coût “élevé”: 5 €'];

test.each([
  ['utf-8', false],
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16le', false],
  ['utf-16be', true],
  ['utf-16be', false],
  ['utf-32le', true],
  ['windows-1252', false],
] as const)('reads %s (mark: %s) with any line ending', async (encoding, addBOM) => {
  for (const ending of ['\n', '\r\n', '\r']) {
    expect(await linesOf(encode(LINES.join(ending), encoding, { addBOM }))).toEqual(LINES);
    expect(await linesOf(encode(LINES.join(ending) + ending, encoding, { addBOM }))).toEqual(LINES);
  }
});

test.each(['utf-8', 'windows-1252'] as const)(
  'tells %s from a late character at the edge of a chunk',
  async (encoding) => {
    for (const length of [2 ** 17 - 2, 2 ** 17 - 1, 2 ** 17]) {
      const lines = ['x'.repeat(length) + 'é', 'end'];
      expect(await linesOf(encode(lines.join('\r\n'), encoding))).toEqual(lines);
    }
  },
);

test('reads Windows-1252 whose only accent is its last byte', async () => {
  expect(await linesOf(encode('café', 'windows-1252'))).toEqual(['café']);
});

test('a stray byte does not spoil UTF-8', async () => {
  expect(await linesOf(Buffer.concat([Buffer.from('déjà vu '), Buffer.from([0xff, 10])]))).toEqual([
    'déjà vu \ufffd',
  ]);
});

test('reports a guess, and takes an encoding in its place', async () => {
  const text = 'Не удалось открыть файл, потому что он занят другим процессом и не может быть прочитан';
  const say = jest.fn();
  expect(await linesOf(encode(text, 'windows-1251'), { say })).toEqual([text]);
  expect(await linesOf(encode('Да', 'koi8-r'), { encoding: 'koi8-r', say })).toEqual(['Да']);
  expect(say.mock.calls).toEqual([[{ option: 'encoding', text: expect.stringContaining('windows-1251') }]]);
});

test('cuts a line at the limit and goes on', async () => {
  const lines = await linesOf(Buffer.from(`${'x'.repeat(MAX_LINE_LENGTH + 200_000)}\nnext`));
  expect(lines.map((line) => line.length)).toEqual([MAX_LINE_LENGTH, 4]);
});

test('an empty file has no lines', async () => {
  expect(await linesOf(Buffer.alloc(0))).toEqual([]);
});

test('refuses what it cannot read, by name', async () => {
  await expect(linesOf(gzipSync('text'))).rejects.toThrow(/^file: is a gzip file/);
  await expect(linesOf('no/such.log')).rejects.toThrow(/^file: cannot be read \(ENOENT/);
  await expect(linesOf(Buffer.from('x'), { encoding: 'klingon' })).rejects.toThrow(/^encoding: /);
});
