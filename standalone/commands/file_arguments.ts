import { InvalidArgumentError, Option } from 'commander';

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
