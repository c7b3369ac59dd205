/** `detect` with no options on generated exports: planted faults found, alarms on healthy files, and reading speed. */
import { DAY, MINUTE } from '../common/duration';
import { openFile } from '../server/source/files/data_file';
import { detectFile } from '../standalone/detect/detect_file';
import { START } from '../test/support/files';
import { ACCESS_LOGS, APPLICATION_LOGS, logEvents, OUTAGE } from '../test/support/log_exports';
import { FAULT, hostSeries, METRIC_EXPORTS, wideTable } from '../test/support/metric_exports';
import { webLogs } from '../test/support/web_logs';

interface Kind {
  fault: { start: number; end: number };
  files: Record<string, (seed: number, faulty: boolean) => string | Buffer>;
}

const SEEDS = Number(process.argv[2] ?? 2);
const WEB_FAULT = { start: START + 8.5 * DAY, end: START + 8.5 * DAY + 45 * MINUTE };
const READING = { start: FAULT.at, end: FAULT.at + 1 };

function each<Data>(
  writers: Record<string, (data: Data) => string | Buffer>,
  make: (seed: number, faulty: boolean) => Data,
): Kind['files'] {
  return Object.fromEntries(
    Object.entries(writers).map(([name, write]) => [name, (seed, faulty) => write(make(seed, faulty))]),
  );
}

const events = (seed: number, faulty: boolean): ReturnType<typeof logEvents> => logEvents({ seed, faulty });

const KINDS: Record<string, Kind> = {
  'Three hosts, 200 readings': {
    fault: READING,
    files: each(METRIC_EXPORTS, (seed, faulty) => hostSeries({ seed, faulty })),
  },
  '30 columns, 2,000 readings': {
    fault: READING,
    files: { CSV: (seed, faulty) => wideTable({ seed, faulty, count: 2000 }) },
  },
  'Application logs, 200 minutes': { fault: OUTAGE, files: each(APPLICATION_LOGS, events) },
  'Access logs, 200 minutes': { fault: OUTAGE, files: each(ACCESS_LOGS, events) },
  'ECS web logs, ten days': {
    fault: WEB_FAULT,
    files: {
      NDJSON: (seed, faulty) =>
        [
          ...webLogs({
            start: START,
            end: START + 10 * DAY,
            perMinute: 9,
            seed,
            faults: faulty ? [WEB_FAULT] : [],
          }),
        ]
          .map((log) => JSON.stringify(log))
          .join('\n'),
    },
  },
};

async function measureAlarms(): Promise<void> {
  let seed = 100;
  for (const [kind, { fault, files }] of Object.entries(KINDS)) {
    const counts = { files: 0, found: 0, alarms: 0, quiet: 0 };
    for (const [name, write] of Object.entries(files)) {
      for (let n = 0; n < SEEDS; n++) {
        const alarmsOf = async (
          faulty: boolean,
        ): Promise<Array<{ data_start_time: number; data_end_time: number }>> => {
          const alarms = [...(await detectFile(Buffer.from(write(++seed, faulty)))).results];
          if (!faulty)
            for (const { record, entity = [] } of alarms)
              console.error(`  ${name}: ${entity.map(({ value }) => value)} ${record?.sentence}`);
          return alarms;
        };
        const found = (await alarmsOf(true)).some(
          (alarm) => alarm.data_end_time > fault.start && alarm.data_start_time < fault.end,
        );
        if (!found) console.error(`  ${name}: missed`);
        const { length } = await alarmsOf(false);
        counts.files++;
        counts.found += Number(found);
        counts.alarms += length;
        counts.quiet += Number(length === 0);
      }
    }
    console.log(
      `${kind}: ${counts.found} of ${counts.files} faults found; ${counts.alarms} alarms in as many healthy files, ${counts.quiet} of which have none`,
    );
  }
}

async function secondsPerMegabyte(rows: number, cells: (row: number) => string): Promise<number> {
  const bytes = Buffer.from(
    `time,a,b,c\n${Array.from({ length: rows }, (_, row) => `${START / 1000 + row},${cells(row)}\n`).join('')}`,
  );
  const { user } = process.cpuUsage();
  await openFile(bytes);
  return (process.cpuUsage().user - user) / bytes.length;
}

async function measureReading(): Promise<void> {
  const ragged = (row: number): string => `"x"${',1'.repeat(row % 3)}`;
  await secondsPerMegabyte(50_000, ragged);
  const [even, small, large] = [
    await secondsPerMegabyte(100_000, () => '"x",1,1'),
    await secondsPerMegabyte(100_000, ragged),
    await secondsPerMegabyte(800_000, ragged),
  ];
  console.log(
    `Quoted CSV with ragged rows: ${small.toFixed(2)} s a megabyte, ${(small / even).toFixed(2)} times that of even rows, and ${(large / small).toFixed(2)} times that at eight times the size`,
  );
}

measureReading().then(measureAlarms);
