import { basename } from 'node:path';
import type { Command } from 'commander';
import type { Say } from '../../common/file_options';
import { formatCount } from '../../common/wording';
import type { FileInput } from '../../server/source/files/decode';
import { detectFile } from '../detect/detect_file';
import { incidentsOf } from '../detect/incidents';
import { readJob } from '../detect/job';
import { documentLines, resultTable } from '../detect/output';
import { summaryOf } from '../detect/summary';
import { explainedAnomalies, explanationsOf } from '../explain/anomalies';
import type { Progress } from '../progress';
import { reportOf } from '../report/report';
import { checkReportPath, saveReport } from '../report/saving';
import { fileAction, print } from '../terminal';
import { collect, formatOption, underscored, withFileOptions, type OutputFormat } from './file_arguments';

interface Options {
  format: OutputFormat;
  job?: string;
  report?: string;
}

async function detect(
  input: FileInput,
  { format, job, report, ...rest }: Options,
  say: Say,
  progress: Progress,
): Promise<void> {
  const options = underscored(rest);
  if (report !== undefined)
    await checkReportPath(
      report,
      [input, job].filter((path) => typeof path === 'string'),
    );
  const notes: string[] = [];
  const detection = await detectFile(
    input,
    { ...options, job: job === undefined ? job : await readJob(job) },
    (note) => {
      notes.push(note.text);
      say(note);
    },
    { progress: (stage, done, total) => progress.show(stage, done, total), keepsEvery: report !== undefined },
  );
  const summary = summaryOf(detection);
  const anomalies = await explainedAnomalies(detection, (done, total) =>
    progress.show('Looking for causes', done, total),
  );
  // Before the table, whose reader may leave early.
  if (report !== undefined) {
    const incidents = incidentsOf(detection, anomalies);
    const name = typeof input === 'string' ? basename(input) : 'Standard input';
    await saveReport(report, reportOf(name, detection, incidents, notes));
    summary.push(`Wrote ${formatCount(incidents.length, 'incident')} to ${report}.`);
  }
  progress.clear();
  await print(
    (format === 'table' ? resultTable : documentLines)(detection, explanationsOf(detection, anomalies)),
  );
  for (const text of summary) say({ text });
}

export function register(program: Command): void {
  const command = program
    .command('detect')
    .description(
      'find anomalies in a CSV, JSON, Excel or log file, also gzipped; needs no cluster, and infers what is not given',
    )
    .argument('<file>', 'a file, or - for standard input')
    .option('--time-field <column>', "the column of each row's time")
    .option(
      '--feature <function:column>',
      'such as avg:took:unit=ms, sum:bytes:up, count, rate:counter, ratio:failed/all or share:status=500..599; may be repeated',
      collect,
    )
    .option('--interval <duration>', 'such as 30s, 5m, 2h, 1d, or 1M for calendar months')
    .option('--category-field <column>', 'model each of its values apart; may be repeated', collect)
    .option('--job <file>', 'run this _ml job, and print its records')
    .addOption(formatOption('a table, or result documents'))
    .option('--report <file.html>', 'also write a page with the incidents, their charts and causes')
    .option('--all', 'print every interval, not only anomalies')
    .option('--direction <both|up|down>', 'report only rises, or only drops (default: both)')
    .option('--sensitivity <low|normal|high>', '(default: normal)')
    .option('--shingle-size <number>', 'intervals judged together (default: 8)')
    .option(
      '--warm-up <number>',
      'intervals to learn from before scoring (default: 128, or fewer in a short file)',
    )
    .option('--time-zone <zone>', 'of daily rhythms, the table, and times without a zone (default: UTC)')
    .option('--from <time>', 'leave out rows before this time')
    .option('--until <time>', 'leave out rows from this time on');
  withFileOptions(command).action(fileAction(detect));
}
