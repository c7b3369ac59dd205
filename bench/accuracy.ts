import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../common/errors';
import { SERIES, type SeriesParameters } from '../server/engine/models/temporal/parameters';
import { reportCases } from './accuracy/cases';
import { reportIncidents } from './accuracy/incidents';
import { reportNab } from './accuracy/nab';
import { reportNoise } from './accuracy/noise';

interface Options {
  noise?: boolean;
  files?: boolean;
  without: string[];
  cost: number;
  trees: number;
}

/** The others measure against the first one's peak, and the joint scorer against the second's. */
const NEEDED = ['residual', 'jump'];

function scorerNamed(name: string, earlier: string[]): string[] {
  if (name in SERIES.scorers) return [...earlier, name];
  throw new InvalidArgumentError(`Name one of ${Object.keys(SERIES.scorers).join(', ')}.`);
}

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

function parametersOf({ without, cost, trees }: Options): SeriesParameters {
  const scorers = Object.entries(SERIES.scorers)
    .filter(([name]) => !without.includes(name) || NEEDED.includes(name))
    .map(([name, kind]) => [name, { ...kind, cost: without.includes(name) ? Infinity : cost * kind.cost }]);
  return { ...SERIES, trees, scorers: Object.fromEntries(scorers) };
}

async function report(folder: string, parameters: SeriesParameters, files: boolean): Promise<void> {
  if (existsSync(join(folder, 'windows.json'))) return reportNab(folder, parameters, files);
  if (existsSync(join(folder, 'cases.ndjson'))) return reportCases(folder, parameters);
  const inner = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const folders = inner.length > 0 ? inner.map(({ name }) => join(folder, name)) : [folder];
  console.log(`\n${basename(folder)}`);
  return reportIncidents(folders, parameters, files);
}

new Command('npm run bench:accuracy --')
  .argument(
    '[folders...]',
    'each has a windows.json (NAB), a cases.ndjson, or CSV files with the columns timestamp and label, or folders of those',
  )
  .option('--noise', 'count false alarms on generated noise')
  .option('--files', 'give a line for each file')
  .option('--without <scorer>', 'leave a scorer out; may be repeated', scorerNamed, [])
  .option('--cost <factor>', "multiply every scorer's cost", positive, 1)
  .option('--trees <number>', 'of the forest', positive, SERIES.trees)
  .action(async (folders: string[], options: Options, command: Command) => {
    if (folders.length === 0 && !options.noise) command.help({ error: true });
    const parameters = parametersOf(options);
    for (const folder of folders) {
      await report(resolve(process.env.INIT_CWD ?? '.', folder), parameters, options.files ?? false);
    }
    if (options.noise) await reportNoise(parameters);
  })
  .parseAsync()
  .catch((error) => {
    console.error(messageOf(error));
    process.exitCode = 1;
  });
