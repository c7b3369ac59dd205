import { InvalidArgumentError, Option, type Command } from 'commander';

const FORMATS = ['table', 'ndjson'] as const;
export type OutputFormat = (typeof FORMATS)[number];

export const formatOption = (description: string): Option =>
  new Option('--format <table|ndjson>', description).default('table').argParser((text) => {
    const format = FORMATS.find((each) => each === text.toLowerCase());
    if (!format) throw new InvalidArgumentError(`Give ${FORMATS.join(' or ')}.`);
    return format;
  });

export const encodingOption = (): Option =>
  new Option('--encoding <name>', 'such as windows-1251 (default: detected)');

export const sheetOption = (): Option => new Option('--sheet <name>', 'of a workbook (default: detected)');

/** For options that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Adds the options that say how a file of rows is read. */
export function withFileOptions(command: Command): Command {
  return command
    .option('--file-format <csv|ndjson|log>', '(default: detected)')
    .option('--delimiter <character>', 'between cells, such as ";" or tab (default: detected)')
    .addOption(sheetOption())
    .addOption(encodingOption())
    .option('--decimal <point|comma>', 'the decimal mark, where 1,234 leaves it open')
    .option('--date-order <dmy|mdy|ymd>', 'where 01/02/2026 leaves it open')
    .option('--time-format <pattern>', 'epoch, epoch_ms or a pattern such as "dd.MM.yyyy HH:mm"')
    .option('--year <number>', 'of the first time, where times have none')
    .option('--skip-unreadable', 'leave out rows that cannot be read, and count them');
}

/** Commander's `timeField` as `time_field`. */
export function underscored(options: object): Record<string, unknown> {
  const nameOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [nameOf(name), value]));
}
