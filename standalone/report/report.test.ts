import { MINUTE } from '../../common/duration';
import { csvOf, readings, START } from '../../test/support/files';
import { FAULTY_PLACE, webLogs } from '../../test/support/web_logs';
import { detectFile } from '../detect/detect_file';
import { incidentsOf } from '../detect/incidents';
import { explainedAnomalies } from '../explain/anomalies';
import { reportOf } from './report';

async function report(content: string, name = 'file') {
  const notes: string[] = [];
  const detection = await detectFile(Buffer.from(content), {}, ({ text }) => notes.push(text), {
    keepsEvery: true,
  });
  const incidents = incidentsOf(detection, await explainedAnomalies(detection));
  return { incidents, page: reportOf(name, detection, incidents, notes) };
}

test('tells one fault once, with its cause and its charts', async () => {
  const fault = {
    start: START + 150 * MINUTE,
    end: START + 170 * MINUTE,
    where: { 'cloud.availability_zone': FAULTY_PLACE['cloud.availability_zone'] },
  };
  const { incidents, page } = await report(
    csvOf([...webLogs({ start: START, end: START + 180 * MINUTE, perMinute: 40, faults: [fault] })]),
  );
  const during = incidents.filter(({ start, end }) => start < fault.end && end > fault.start);
  expect(during).toMatchObject([{ causes: [{ where: fault.where }] }]);
  expect(during[0].members.length).toBeGreaterThan(1);
  expect(page).toMatch(/<article[^]*?<td>cloud.availability_zone eu-west-1b<\/td>[^]*?<svg[^]*?<circle/);
  expect(page).not.toMatch(/NaN|undefined|Infinity/);
});

test('joins the anomalies of hosts with that of the zone that holds them', async () => {
  const rows = readings(10).flatMap(({ timestamp }) =>
    ['a1', 'a2', 'b1'].map((host) => ({ timestamp, host, zone: host[0], value: 1 })),
  );
  const detection = await detectFile(Buffer.from(csvOf(rows)));
  const anomalies = [{ zone: 'a' }, { host: 'a1' }, { host: 'a2' }, { host: 'b1' }].map((cause, i): any => {
    const record = { feature_id: `f${i}`, actual: [2], typical: [1], sentence: 'high' };
    const span = { start: START, end: START + 100 * MINUTE, peaks: [{ time: START, record }] };
    return { id: `${i}`, series_id: `${i}`, detector_id: 'file', entity: [], score: 90 - i, cause, ...span };
  });
  expect(incidentsOf(detection, anomalies).map(({ members }) => members.map(({ id }) => id).join())).toEqual([
    '0,1,2',
    '3',
  ]);
});

test("the file's text stays text, and nothing is loaded", async () => {
  const odd = `"><img src=x onerror='alert(1)'></style><script>`;
  const rows = readings(100, [90]).flatMap(({ timestamp, value }) =>
    [odd, 'b'].map((host) => JSON.stringify({ timestamp, host, [odd]: value })),
  );
  const { page } = await report(rows.join('\n'), odd);
  expect(page).toContain('&#60;img src=x');
  expect(page).not.toMatch(/<img|<script|https?:|url\(/);
  expect(page.match(/<\/style>/g)).toHaveLength(1);
});

test.each([
  [8, /<h1>Nothing was scored<\/h1><p>Too little data/],
  [1, /<h1>Nothing was scored/],
  [60, /<h1>No incident in what was scored<\/h1><p>Found 0 .* Not scored: the first \d+ intervals/],
])('gives no false all-clear for %i rows', async (count, expected) => {
  const { page } = await report(csvOf(readings(count).map((row) => ({ ...row, value: 5 }))));
  expect(page).toMatch(expected);
  expect(page).not.toContain('NaN');
});
