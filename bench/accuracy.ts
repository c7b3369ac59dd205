import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { groups } from 'd3-array';
import { messageOf } from '../common/errors';
import { tallyFolder } from './accuracy/labelled';
import { nabScore, sumOf, type Tally } from './accuracy/nab_score';
import { falseAlarms, NOISES } from './accuracy/noise';

const USAGE = `Usage: npm run bench:accuracy -- DIR, where DIR has CSV files (timestamp, value) and their windows.json.
       npm run bench:accuracy -- --noise`;

function printRow(label: string, ...cells: Array<string | number>): void {
  console.log(label.padEnd(62) + cells.map((cell) => String(cell).padStart(14)).join(''));
}

function printTally(label: string, tally: Tally): void {
  const score = tally.windows > 0 ? nabScore(tally).toFixed(1) : '-';
  printRow(label, `${tally.hits} of ${tally.windows}`, tally.falseAlarms, score);
}

async function labelled(folder: string): Promise<void> {
  const tallies = await tallyFolder(folder);
  printRow('', 'Windows hit', 'False alarms', 'Score');
  tallies.forEach((tally, name) => printTally(name, tally));
  console.log();
  for (const [name, files] of groups(tallies, ([file]) => dirname(file))) {
    printTally(name, sumOf(files.map(([, tally]) => tally)));
  }
  console.log(
    `\nNAB score, standard profile, ${tallies.size} series: ${nabScore(sumOf([...tallies.values()])).toFixed(1)}`,
  );
}

async function noise(): Promise<void> {
  printRow('Noise', 'False alarms', 'Intervals');
  for (const name of Object.keys(NOISES)) {
    const { alarms, intervals } = await falseAlarms(name);
    printRow(name, alarms, intervals);
  }
}

async function main(argument = ''): Promise<void> {
  if (argument === '--noise') return noise();
  const folder = resolve(process.env.INIT_CWD ?? '.', argument);
  if (!existsSync(join(folder, 'windows.json'))) throw new Error(`${folder} has no windows.json.\n${USAGE}`);
  return labelled(folder);
}

main(process.argv[2]).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
