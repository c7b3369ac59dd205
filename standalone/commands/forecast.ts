import type { Command } from 'commander';
import type { Say } from '../../common/file_options';
import type { FileInput } from '../../server/source/files/decode';
import { forecastFile } from '../forecast/forecast_file';
import { forecastTable, stepLines } from '../forecast/output';
import type { Progress } from '../progress';
import { fileAction, print } from '../terminal';
import { collect, formatOption, underscored, withFileOptions, type OutputFormat } from './file_arguments';

async function forecast(
  input: FileInput,
  { format, ...rest }: { format: OutputFormat },
  say: Say,
  progress: Progress,
): Promise<void> {
  const forecasting = await forecastFile(input, underscored(rest), say, {
    progress: (stage, done, total) => progress.show(stage, done, total),
  });
  progress.clear();
  await print((format === 'table' ? forecastTable : stepLines)(forecasting));
  for (const text of forecasting.summary) say({ text });
}

export function register(program: Command): void {
  const command = program
    .command('forecast')
    .description(
      'forecast the series of a file, or say when they reach a limit; reads and infers as detect does',
    )
    .argument('<file>', 'a file, or - for standard input')
    .option('--time-field <column>', "the column of each row's time")
    .option(
      '--feature <function:column>',
      'such as max:used:unit=percent, sum:bytes or count; may be repeated',
      collect,
    )
    .option('--interval <duration>', 'such as 30s, 5m, 2h, 1d, or 1M for calendar months')
    .option('--category-field <column>', 'forecast each of its values apart; may be repeated', collect)
    .option('--horizon <intervals|duration>', 'how far ahead, such as 48 or 7d (default: inferred)')
    .option('--limit <number>', 'say when each series rises to this, the soonest first')
    .option('--below', 'say when it falls to the limit instead')
    .addOption(formatOption('a table, or a line for each series and step'))
    .option('--time-zone <zone>', 'of daily rhythms, the table, and times without a zone (default: UTC)')
    .option('--from <time>', 'leave out rows before this time')
    .option('--until <time>', 'leave out rows from this time on');
  withFileOptions(command).action(fileAction(forecast));
}
