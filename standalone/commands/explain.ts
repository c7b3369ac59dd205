import type { Command } from 'commander';
import type { Say } from '../../common/file_options';
import type { FileInput } from '../../server/source/files/decode';
import { explainFile } from '../explain/explain_file';
import { causeLines, causeTable, notesOf } from '../explain/output';
import { fileAction, print } from '../terminal';
import { collect, formatOption, underscored, withFileOptions, type OutputFormat } from './file_arguments';

interface Options {
  format: OutputFormat;
  at: string;
}

async function explain(input: FileInput, { format, at, ...rest }: Options, say: Say): Promise<void> {
  const options = underscored(rest);
  const explained = await explainFile(input, { ...options, at }, say);
  await print(format === 'table' ? causeTable(explained) : causeLines(explained));
  for (const text of notesOf(explained)) say({ text });
}

export function register(program: Command): void {
  const command = program
    .command('explain')
    .description('find where in a file a change at some time lies; needs no cluster')
    .argument('<file>', 'a file, or - for standard input')
    .requiredOption('--at <time>', 'a time in the first interval of the change')
    .option('--until <time>', 'the end of the change (default: the end of that interval)')
    .option('--interval <duration>', 'such as 30s, 5m or 1h (default: the gap between rows, at least 1m)')
    .option('--feature <function:column>', 'such as count, avg:took or ratio:stalled/viewers', collect)
    .option('--by <columns>', 'the columns to search, with commas between (default: all that suit)', collect)
    .addOption(formatOption('a table, or a line of JSON for each cause'))
    .option('--time-field <column>', "the column of each row's time")
    .option('--time-zone <zone>', 'of daily rhythms, and times without a zone (default: UTC)');
  withFileOptions(command).action(fileAction(explain));
}
