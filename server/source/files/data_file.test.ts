import { Readable } from 'node:stream';
import { encode } from 'iconv-lite';
import { readFile } from '../../../test/support/files';
import { openFile } from './data_file';
import { MAX_LINE_LENGTH } from './decode';

const EXPECTED = [
  { time: Date.UTC(2026, 2, 13, 8), site: 'Zürich', load: 1234.5 },
  { time: Date.UTC(2026, 2, 13, 14, 30), site: 'Orléans', load: -0.25 },
  { time: Date.UTC(2026, 2, 14), site: 'Zürich', load: 7 },
];
const LINES = [
  'time,site,load',
  '2026-03-13 08:00:00,Zürich,1234.5',
  '2026-03-13 14:30:00,Orléans,-0.25',
  '2026-03-14 00:00:00,Zürich,7',
];
const [HEADER, ...ROWS] = LINES;
const CSV = LINES.join('\n');
const GERMAN = CSV.replaceAll(',', ';').replace('1234.5', '1.234,5').replace('0.25', '0,25');
const eachCell = (change, delimiter = ',') =>
  LINES.map((line) => line.split(',').map(change).join(delimiter)).join('\n');
const OBJECTS = EXPECTED.map((row) => JSON.stringify(row));

test.each(
  Object.entries({
    'a byte-order mark': `\ufeff${CSV}`,
    'UTF-16 with tabs': encode(LINES.join('\r\n').replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
    'Windows-1252': encode(CSV, 'windows-1252'),
    'semicolons and decimal commas': GERMAN,
    'quoted decimal commas': CSV.replace('1234.5', '"1234,5"').replace('-0.25', '"-0,25"'),
    'thousands separators': CSV.replace('1234.5', '"1,234.5"'),
    bars: CSV.replaceAll(',', '|'),
    'a sep= line': `sep=~\n${CSV.replaceAll(',', '~')}`,
    'a title': `Load by site, March\n\n${CSV}`,
    'a padded title': `Load by site;;\n;;\n${GERMAN}`,
    'rows about the export': `Report,Load\nExported,2026-04-01\nRows,3\n\n${CSV}`,
    'a row of units': [HEADER, ',,kW', ...ROWS].join('\n'),
    'units in brackets': [HEADER, '[UTC],[name],[kW]', ...ROWS].join('\n'),
    comments: ['# made by hand', `# ${HEADER}`, ROWS[0], '# a pause', ...ROWS.slice(1)].join('\n'),
    'blank rows': `\n\n${LINES.join('\n,,\n \n')}\n\n`,
    'a repeated header': [HEADER, ROWS[0], `\ufeff${HEADER}`, ...ROWS.slice(1)].join('\n'),
    'padded cells': eachCell((cell) => ` ${cell}\u00a0 `),
    'quoted and padded cells': eachCell((cell) => ` "${cell}" `),
    'quoted cells between tabs': eachCell((cell) => `"${cell}"`, '\t'),
    'a delimiter at the end': LINES.map((line) => `${line},`).join('\n'),
    'a delimiter at the end of rows only': [HEADER, ...ROWS.map((line) => `${line},`)].join('\n'),
    'colour codes and zero bytes': CSV.replace('Orléans', '\x1b[32mOrléans\x1b[0m\0'),
    NDJSON: `${OBJECTS.join('\r\n\r\n')}\n`,
    'NDJSON with a comment': ['// exported', ...OBJECTS].join('\n'),
    'a JSON list': JSON.stringify(EXPECTED),
    'an indented JSON list': JSON.stringify(EXPECTED, null, 2),
    'indented JSON objects': EXPECTED.map((row) => JSON.stringify(row, null, 2)).join('\n'),
    'a stream': Readable.from([...Buffer.from(CSV)].map((byte) => Buffer.of(byte))),
  }),
)('reads the same rows from %s', async (_, content) => {
  const { records, types } = await readFile(content);
  expect(records.map(({ fields }) => ({ ...fields }))).toEqual(EXPECTED);
  expect(types).toEqual({ time: 'date', site: 'keyword', load: 'double' });
});

test('counts lines through titles, blank rows and cells of several lines', async () => {
  const file = await readFile('Title\ntime,note\n\n2026-03-13,"a\n\n""b"", c"\n2026-03-14,5" disk\n');
  expect(file.records.map(({ line, fields }) => [line, fields.note])).toEqual([
    [4, 'a\n\n"b", c'],
    [7, '5" disk'],
  ]);
  expect(file.notes).toContain('The table starts on line 2, below 1 line of title: "Title".');
});

test('gives each column the narrowest type that all of its values fit', async () => {
  const { types, records, columns } = await readFile(
    [
      'time,n,x,ok,ip,zip,big,seen,message,mixed,country,none',
      '1772409600,1,1,TRUE,10.0.0.1,01234,9007199254740993,2026-01-31,the disk is almost full,1,NA,',
      '1772409660,N/A,2.5,false,::1,54321,1,,the disk is full now,2,DE,',
      '1772409720,3,-,false,-,54321,1,,ok,many,DE,',
    ].join('\n'),
  );
  expect(types).toEqual({
    ...{ time: 'date', n: 'long', x: 'double', ok: 'boolean', ip: 'ip', zip: 'keyword', big: 'keyword' },
    ...{ seen: 'date', message: 'text', mixed: 'keyword', country: 'keyword' },
  });
  expect(records[0].fields).toMatchObject({ ok: true, zip: '01234', big: '9007199254740993', country: 'NA' });
  expect(columns.filter(({ numeric, codes }) => numeric && !codes).map(({ name }) => name)).toEqual([
    'n',
    'x',
    'mixed',
  ]);
});

test.each(['NA', 'n/a', 'NaN', 'null', '-', '#N/A', '#DIV/0!', '\\N', 'inf'])(
  '%s is missing, and says so',
  async (marker) => {
    const { records, notes } = await readFile(CSV.replace('-0.25', marker));
    expect(records.map(({ fields }) => fields.load)).toEqual([1234.5, undefined, 7]);
    expect(notes).toMatch(/Line 3: .* in "load" is read as missing/);
  },
);

test('names columns that have no name, or the same one, and keeps __proto__ a name', async () => {
  const named = await readFile('time,,v,v,__proto__\n2026-03-13,1,2,3,4');
  expect(Object.entries(named.records[0].fields).slice(1)).toEqual([
    ['column_2', 1],
    ['v', 2],
    ['v_2', 3],
    ['__proto__', 4],
  ]);
  const bare = await readFile('1772409600;1,5\n1772409660;2');
  expect(bare.records.map(({ fields }) => fields.column_2)).toEqual([1.5, 2]);
  expect(bare.notes).toContain('no header');
});

test('flattens JSON, keeps lists, and takes a bare NaN as missing', async () => {
  const { records } = await readFile(
    '{"@timestamp":"2026-03-13","a":{"b":1},"tags":["x","NaN"],"c":[{"d":1},{"d":2}]}\n' +
      '{"@timestamp":"2026-03-14","a.b":NaN,"tags":"\\" NaN","c":null}',
  );
  expect(records.map(({ fields: { '@timestamp': _, ...rest } }) => rest)).toEqual([
    { 'a.b': 1, tags: ['x', 'NaN'], 'c.d': [1, 2] },
    { tags: '" NaN' },
  ]);
});

describe('the time field', () => {
  test.each([
    ['id,response_time,created_at\n7,0.25,2026-03-13 08:00', 'created_at'],
    ['birthday,seen\n1990-01-31,2026-03-13 08:00', 'seen'],
    ['bytes,when\n512,1773388800000', 'when'],
    ['time,timestamp\n0.25,2026-03-13 08:00', 'timestamp'],
    ['Date,Time,v\n13/03/2026,8:00 AM,1', 'Date'],
    ['v,Datum,Uhrzeit\n1,13.03.2026,08:00:00', 'Datum'],
  ])('of %j is %s', async (text, name) => {
    expect(await readFile(text)).toMatchObject({ timeField: name, times: ['2026-03-13T08:00:00.000Z'] });
  });

  test('may be named in another letter case, and a rival is mentioned', async () => {
    const text = 'Start Time,End Time\n2026-03-13,2026-03-14';
    expect((await readFile(text)).notes).toMatch(/"End Time" holds times too.*`time_field`/);
    expect((await readFile(text, { time_field: 'end_time' })).timeField).toBe('End Time');
  });
});

describe('a number that reads in two ways', () => {
  const table = (delimiter, ...values) =>
    ['time', ...values]
      .map((value, i) => (i ? `2026-03-1${i}${delimiter}${value}` : `time${delimiter}v`))
      .join('\n');
  const valuesOf = async (text, options?) =>
    (await readFile(text, options)).records.map(({ fields }) => fields.v);

  test('is settled by a later value, by another column, or by the option', async () => {
    expect(await valuesOf(table(';', '1.234', '987', '2,5'))).toEqual([1234, 987, 2.5]);
    expect(await valuesOf('time;v;w\n2026-03-11;1.234;0,5\n2026-03-12;987;1')).toEqual([1234, 987]);
    expect(await valuesOf(table(';', '1.234', '987'), { decimal: 'point' })).toEqual([1.234, 987]);
  });

  test('follows the custom of the delimiter, and says so', async () => {
    expect((await readFile(table(';', '987', '1,234'))).notes).toMatch(
      /Line 3: "1,234" in "v" is read as 1.234.*`decimal` to point/,
    );
    expect((await readFile(table(',', '987', '"1,234"'))).notes).toMatch(/read as 1234.*`decimal` to comma/);
  });

  test('is refused where nothing speaks for either', async () => {
    await expect(readFile(table('\t', '987', '1,234'))).rejects.toThrow(
      /^decimal: line 3: "1,234" in "v" may be 1234 or 1.234/,
    );
  });
});

describe('an unreadable row', () => {
  test.each([
    [`${CSV}\nLater,,1241.25`, 'line 5 has "Later" in "time", which is not a time'],
    [`${CSV}\n2026-02-30 00:00,Bern,1`, 'line 5 has "2026-02-30 00:00"'],
    [`${CSV}\n,Bern,1`, 'line 5 has no time'],
    [[HEADER, 'soon,Bern,1', ...ROWS].join('\n'), 'line 2 has "soon"'],
    [`${CSV}\n2026-03-15,Bern,1,5`, 'line 5 has 4 cells for 3 columns'],
    [`${CSV}\n2026-03-15,${'x'.repeat(MAX_LINE_LENGTH)},1`, 'line 5 is longer than'],
    [[...OBJECTS, '{"time":'].join('\n'), 'line 4 is not a valid JSON object'],
    [['{"time":', ...OBJECTS].join('\n'), 'line 1 is not a valid JSON object'],
    [[...OBJECTS, `{"a":${'['.repeat(5000)}${']'.repeat(5000)}}`].join('\n'), 'line 4 is nested more than'],
    [`[${OBJECTS.join(',\n')},\n{"time":`, 'line 4 starts a JSON object that does not end'],
  ])('is named before any row is given, or counted if it may be skipped (%#)', async (text, problem) => {
    await expect(openFile(Buffer.from(text))).rejects.toThrow(`skip_unreadable: ${problem}`);
    const { records, notes } = await readFile(text, { skip_unreadable: true });
    expect(records).toHaveLength(3);
    expect(notes).toContain(`Left out 1 unreadable row. The first, ${problem.replace(/\d+/, '$&,')}`);
  });

  test('that is short is read, and named', async () => {
    expect((await readFile(`${CSV}\n2026-03-15,Bern`)).notes).toContain('1 row, the first on line 5');
  });
});

test.each([
  [' \n', /^file: is empty/],
  [HEADER, /^file: has no rows/],
  ['just some words\nand more', /^file: is not CSV, NDJSON or a log/],
  ['a,b\n1,x\n2,y', /^time_field: none of the columns "a", "b"/],
  ['time,v\nweek 1,5\nweek 2,6', /^time_format: line 2 has "week 1"/],
  [`${CSV}\n2026-03-15,"Bern,1\n2026-03-16,Chur,2`, /^file: line 5 opens a quote that is not closed/],
  [
    Array.from({ length: 1001 }, (_, i) => `{"time":1772409600,"f${i}":1}`).join('\n'),
    /^file: has over 1,000 fields by line 1000/,
  ],
])('refuses a file that it cannot read (%#)', async (text, message) => {
  await expect(readFile(text)).rejects.toThrow(message);
});

test('lets other work run while it reads a file from memory', async () => {
  let turns = 0;
  let timer = setImmediate(function turn() {
    turns++;
    timer = setImmediate(turn);
  });
  const bytes = Buffer.from([HEADER, ...Array(20_000).fill(ROWS[0])].join('\n'));
  await openFile(bytes).finally(() => clearImmediate(timer));
  expect(turns).toBeGreaterThanOrEqual(Math.floor(bytes.length / 2 ** 16));
});
