import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'iconv-lite';
import { MINUTE } from '../../common/duration';
import { builtCommand } from '../support/build';
import { launch, runCommand } from '../support/command';
import { csvOf, readings, START } from '../support/files';
import { scratchFolder } from '../support/scratch';
import { FAULTY_PLACE, webLogs } from '../support/web_logs';

const CSV = csvOf(readings(600, [500]));
const SPIKE = START + 500 * 600_000;

const detect = (input: string | Buffer, ...args: string[]) => runCommand(['detect', '-', ...args], { input });
const documentsOf = (stdout: string) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

function saved(name: string, content: string | Buffer): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

test('prints a table in the given zone, and what it inferred on standard error', async () => {
  const { code, stdout, stderr } = await runCommand([
    'detect',
    saved('load.csv', CSV),
    '--time-zone',
    'Asia/Tokyo',
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^time \(Asia\/Tokyo\) +severity +score +grade +what happened\n/);
  expect(stdout).toMatch(/^2026-03-05 20:20 +critical +\d+ +[01]\.\d\d +average value was /m);
  expect(stderr).toMatch(
    /avg:value.*--feature\.\nInterval: 10m.*--interval\.\nFound \d+ anomal\w+ in 600 intervals of 10m/,
  );
});

test('prints the same documents for a file as a German spreadsheet saves it', async () => {
  const german = CSV.replace(/^(\d+)-(\d+)-(\d+)T(.{5}).*,(\d+)\.?/gm, '$3.$2.$1 $4;$5,').replace(
    'timestamp,value',
    'Last;\n;\nZEIT;value',
  );
  const plain = await detect(CSV, '--format', 'ndjson', '--all');
  const other = await detect(encode(german, 'utf-16le', { addBOM: true }), '--format', 'NDJSON', '--all');
  expect(other.stdout).toBe(plain.stdout);
  expect(documentsOf(plain.stdout)).toHaveLength(600);
  expect(documentsOf(plain.stdout)[500]).toMatchObject({
    detector_id: 'file',
    data_start_time: SPIKE,
    record: {},
  });
});

test('runs a job, and prints its records', async () => {
  const job = {
    job_id: 'load',
    analysis_config: { bucket_span: '10m', detectors: [{ function: 'max', field_name: 'value' }] },
  };
  const { stdout } = await detect(
    CSV,
    '--job',
    saved('job.json', `\ufeff${JSON.stringify(job)}`),
    '--format',
    'ndjson',
  );
  const record = documentsOf(stdout).find(({ timestamp }) => timestamp === SPIKE);
  expect(record).toMatchObject({ job_id: 'load', result_type: 'record', function: 'max', bucket_span: 600 });
  expect(record.record_score).toBeGreaterThan(75);
});

test.each(['table', 'ndjson'])("a file's text sends no commands to the terminal (%s)", async (format) => {
  const odd = '\x1b]0;title\x07\x9b2J\u202e';
  const input = readings(3).map(({ timestamp, value }) =>
    JSON.stringify({ timestamp, host: odd, [odd]: value }),
  );
  const { stdout, stderr } = await detect(
    input.join('\n'),
    '--category-field',
    'host',
    '--all',
    '--format',
    format,
  );
  expect(stdout).toContain('0;title');
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('says that there is too little data, and what to do', async () => {
  expect(await detect(csvOf(readings(10)))).toEqual({
    code: 0,
    stdout: '',
    stderr: expect.stringMatching(
      /Too little data.* 12 intervals.* has 10 intervals of 10m.*--warm-up below 10/,
    ),
  });
});

test('writes a report beside the table, but never over its input', async () => {
  const [input, page] = [saved('load.csv', CSV), saved('report.html', '')];
  const { stdout, stderr } = await runCommand(['detect', input, '--report', page]);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('2026-03-05 11:20'),
    expect.stringMatching(/Wrote \d+ incident/),
  ]);
  expect(readFileSync(page, 'utf8')).toMatch(/<title>load.csv: \d+ incident[^]*2026-03-05 11:20/);
  expect((await runCommand(['detect', input, '--report', input])).stderr).toMatch(
    /^--report: .* is a file that is being read/,
  );
});

test('ends quietly when its reader leaves', async () => {
  const args = ['detect', saved('load.csv', csvOf(readings(3000))), '--all', '--format', 'ndjson'];
  const { child, ended } = launch(process.execPath, [builtCommand(), ...args]);
  child.stdout?.once('data', () => child.stdout?.destroy());
  const { code, stderr } = await ended;
  expect([code, /EPIPE|Error/.test(stderr)]).toEqual([0, false]);
});

test.each([
  ['time,v\n01/02/2026,1', [], /^standard input: line 2: .* set --date-order to dmy for 2026-02-01 or mdy/],
  [CSV, ['--report', 'no/such/report.html'], /^--report: no\/such\/report.html cannot be written/],
  [CSV, ['--warm-up', 'soon'], /^--warm-up: must be a number\n$/],
  [CSV, ['--job', 'no/such.json'], /^--job: no\/such.json cannot be read/],
])('refuses with one sentence and the status 1 (%#)', async (input, args, message) => {
  expect(await detect(input, ...args)).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

describe('causes', () => {
  const fault = { start: START + 170 * MINUTE, end: START + 180 * MINUTE };
  const logs = csvOf([...webLogs({ start: START, end: fault.end, perMinute: 100, faults: [fault] })]);
  const options = ['--feature', 'avg:event.duration', '--interval', '1m'];
  const asJson = ['--format', 'ndjson'];

  test('detect gives them by itself', async () => {
    const [table, lines] = await Promise.all([detect(logs, ...options), detect(logs, ...options, ...asJson)]);
    expect(table.stdout).toContain(
      'traced to cloud.availability_zone eu-west-1b and service.version 2.4.1, with http.response.status_code 503',
    );
    expect(documentsOf(lines.stdout).at(-1).explanation.causes).toMatchObject([{ where: FAULTY_PLACE }]);
  });

  test('explain prints a line for each, and none at a healthy time', async () => {
    const explain = (at: number) =>
      runCommand(['explain', '-', '--at', `${at}`, '--until', `${at + 10 * MINUTE}`, ...options, ...asJson], {
        input: logs,
      });
    const [faulty, healthy] = await Promise.all([explain(fault.start), explain(fault.start - 30 * MINUTE)]);
    expect(documentsOf(faulty.stdout)).toMatchObject([{ where: FAULTY_PLACE }]);
    expect(healthy).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('No place differs'),
    });
  });
});
