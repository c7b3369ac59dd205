import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { readFile, START } from '../../../test/support/files';
import { ACCESS_LOGS, APPLICATION_LOGS, logEvents } from '../../../test/support/log_exports';
import { hostSeries, METRIC_EXPORTS, workbook } from '../../../test/support/metric_exports';
import { messagesOf } from './messages';
import { readQuantity } from './quantities';

const inOrder = (records) => [...records].sort((a, b) => a.time - b.time);
const cellsOf = ({ fields }) => Object.values<any>(fields);

async function messages(content, options = {}) {
  const all: any[] = [];
  for await (const batch of await messagesOf(Readable.from([Buffer.from(content)]), options))
    all.push(...batch);
  return all;
}

test.each(Object.entries(METRIC_EXPORTS))('reads every reading, with its host, from %s', async (_, write) => {
  const series = hostSeries({ count: 30 });
  const { records } = await readFile(write(series));
  expect(records).toHaveLength(90);
  for (const { host, points } of series) {
    const own = inOrder(records.filter((record) => cellsOf(record).some((cell) => `${cell}`.includes(host))));
    expect(own.map((record, i) => [record.time, cellsOf(record).includes(points[i].value)])).toEqual(
      points.map(({ time }) => [time, true]),
    );
  }
});

describe('logs', () => {
  const events = logEvents({ faulty: true }).slice(-220);
  const seconds = (all) => all.map(({ time }) => Math.floor(time / 1000));

  test.each(Object.entries(APPLICATION_LOGS))(
    '%s: an entry and a message for each event',
    async (_, write) => {
      const records = inOrder((await readFile(write(events))).records);
      expect(seconds(records)).toEqual(seconds(events));
      expect(events.filter(({ message }, i) => !cellsOf(records[i]).join().includes(message))).toEqual([]);
      const texts = (await messages(write(events))).flatMap(({ text }) => text ?? []);
      expect(texts).toHaveLength(events.length);
      expect(texts.filter((text) => text.includes('Database refused'))).toHaveLength(
        events.filter(({ failed }) => failed).length,
      );
    },
  );

  test.each(Object.entries(ACCESS_LOGS))('%s: the status and the size of each request', async (_, write) => {
    const { records } = await readFile(write(events));
    expect(seconds(records)).toEqual(seconds(events));
    expect(records.map(cellsOf)).toEqual(
      events.map(({ status, bytes }) => expect.arrayContaining([status, bytes])),
    );
    const statuses = (await messages(write(events))).flatMap(({ status }) => status ?? []);
    expect(statuses.map(Number)).toEqual(events.map(({ status }) => status));
  });

  test('a crash that nothing announces is an entry of its own', async () => {
    const log = [
      '2026-03-02 10:00:00 INFO ready',
      'panic: nil map',
      'goroutine 1 [running]:',
      '2026-03-02 10:00:09 INFO ready',
    ].join('\n');
    expect((await readFile(log)).records.map(({ line, fields }) => [line, fields.level])).toEqual([
      [1, 'INFO'],
      [2, 'FATAL'],
      [4, 'INFO'],
    ]);
    expect((await messages(log)).map(({ continues = false }) => continues)).toEqual([
      false,
      false,
      true,
      false,
    ]);
    expect((await messages(log, { lines: true })).map(({ text }) => text)).toEqual(log.split('\n'));
  });

  test('without times, only the lines of a trace go on with a message', async () => {
    const log = [
      'connection from a at Fri Jun 17 07:07:00 2005',
      'ready',
      ' extended:1514038530000',
      'ERROR lost',
      'java.io.IOException: gone',
      '\tat a.B.c(B.java:7)',
      'ready',
    ];
    expect(
      (await messages(log.join('\n'))).flatMap(({ line, continues }) => (continues ? line : [])),
    ).toEqual([5, 6]);
  });

  test('columns may be declared anew further down', async () => {
    const log = [
      '#Fields: date time a',
      '2026-03-02 10:00:00 1',
      '#Fields: time b date',
      '10:00:01 2 2026-03-02',
    ];
    expect(
      (await readFile(log.join('\n'))).records.map(({ time, fields: { a, b } }) => [time - START, a, b]),
    ).toEqual([
      [36_000_000, 1, undefined],
      [36_001_000, undefined, 2],
    ]);
  });
});

test('events that hold a list of timed things stay one row each', async () => {
  const order = (i) =>
    JSON.stringify({ time: START + i, total: i, steps: [1, 2, 3].map((s) => ({ time: START + s })) });
  expect((await readFile(Array.from({ length: 30 }, (_, i) => order(i)).join('\n'))).rows).toBe(30);
});

test('a reply may be far longer than a row, but has a limit', async () => {
  const reply = JSON.stringify({
    padding: ['x'.repeat(5e6)],
    values: [
      [START, 1],
      [START + 1, 2],
    ],
  });
  expect((await readFile(reply)).rows).toBe(2);
  await expect(readFile(reply, { longestEnvelope: 1e6 })).rejects.toThrow(
    'is longer than 1,000,000 characters',
  );
});

describe('units', () => {
  test.each([
    ['2.40 s', 2400, 'ms'],
    ['850µs', 0.85, 'ms'],
    ['1m30.5s', 90_500, 'ms'],
    ['1.5 mins', 90_000, 'ms'],
    ['1.5 GiB', 1.5 * 2 ** 30, 'bytes'],
    ['512Mi', 2 ** 29, 'bytes'],
    ['1,200 kB', 1.2e6, 'bytes'],
    ['3 MB/s', 3e6, 'bytes/s'],
    ['3 Mbps', 3e6, 'bits/s'],
    ['1.2 kW', 1200, 'W'],
    ['5.2K req/s', 5200, 'req/s'],
    ['1.25 Mil', 1.25e6, ''],
    ['-3°C', -3, '°C'],
  ])('%s', (text, value, unit) => expect(readQuantity(text, 'point')).toEqual({ value, unit }));

  test('a word at the top does not hide the units below it', async () => {
    const { columns } = await readFile('time,v\n2026-03-02,soon\n2026-03-03,1 s\n2026-03-04,900 ms');
    expect(columns[1]).toMatchObject({ numeric: true, unit: 'ms' });
  });

  test('a column has one kind of unit, which only zero can do without', async () => {
    const { columns, records } = await readFile(
      'time,a,b,c,d\n2026-03-02,0,900,1 s,3f2a\n2026-03-03,2 s,1.2 K,1 GB,7b',
    );
    expect(columns.slice(1).map(({ type, unit }) => (type === 'keyword' ? type : unit))).toEqual([
      'ms',
      undefined,
      'keyword',
      'keyword',
    ]);
    expect(records[1].fields).toMatchObject({ a: 2000, b: 1200 });
  });
});

test.each([
  ['Country,2020,2021,2022,2023\nChad,1,2,3,4', '2021-01-01'],
  ['Year,Quarter,v\n2025,Q4,1\n2026,Q1,2', '2026-01-01'],
  ['year,v\n1999,1\n2000,2', '2000-01-01'],
  ['month,v\n01/11/2025,1\n01/12/2025,2\n01/01/2026,3', '2025-12-01'],
])('reads the periods of %j', async (text, second) => {
  expect((await readFile(text)).times[1].slice(0, 10)).toBe(second);
});

test('says that a row of totals is left out, and refuses a row without a time among the others', async () => {
  expect((await readFile('day,v\n2026-03-02,1\n2026-03-03,2\n,3')).notes).toMatch(
    /Line 4: "3" is taken for totals.* left out/,
  );
  await expect(readFile('day,v\n2026-03-02,1\n,3\n2026-03-03,2')).rejects.toThrow('line 3 has no time');
});

describe('a packed file', () => {
  const CSV = `time,v\n${'2026-03-02,1\n'.repeat(200_000)}`;
  const book = workbook({
    A: [
      ['time', 'v'],
      [new Date(START), 1],
    ],
    B: [
      ['time', 'v'],
      [new Date(START), 2],
    ],
  });
  const farCell = (address) => {
    const parts = unzipSync(book);
    const row = `<row r="${address.replace(/\D+/, '')}"><c r="${address}"><v>1</v></c></row>`;
    return zipSync({
      ...parts,
      'xl/worksheets/sheet0.xml': strToU8(`<worksheet><sheetData>${row}</sheetData></worksheet>`),
    });
  };

  test.each([
    [gzipSync(CSV), /^file: unpacks to more than 1 MB/],
    [zipSync({ a: strToU8(CSV) }), /^file: unpacks to more than 1 MB/],
    [gzipSync(CSV).subarray(0, 200), /^file: is a damaged gzip file/],
    [book.subarray(0, 100), /^file: is a damaged zip or Excel file/],
    [zipSync({ a: strToU8('1'), b: strToU8('2') }), /^file: is a zip file, but no .xlsx/],
    [farCell('XFD1000000'), /^file: has sheets that span more than 20,000,000 cells/],
    [farCell('A999999999'), /^file: has sheets that span more/],
  ])('is refused if it is too large or damaged (%#)', async (bytes, message) => {
    await expect(readFile(bytes, { unpackedBytes: 2 ** 20 })).rejects.toThrow(message);
  });

  test('has sheets to choose from', async () => {
    expect((await readFile(book)).notes).toContain('Read the sheet "A", and not "B"');
    expect((await readFile(book, { sheet: 'b' })).records[0].fields.v).toBe(2);
    await expect(readFile(book, { sheet: 'C' })).rejects.toThrow(/^sheet: .* use one of "A", "B"/);
    await expect(readFile('time,v', { sheet: 'C' })).rejects.toThrow(/^sheet: goes only with/);
  });
});
