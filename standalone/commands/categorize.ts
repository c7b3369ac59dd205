import type { Command } from 'commander';
import { MEGABYTE } from '../../common/byte_size';
import { categorizationSchema, patternProblem } from '../../common/categorization';
import type { Category } from '../../common/category';
import { InputError } from '../../common/errors';
import type { Say } from '../../common/file_options';
import { parse } from '../../common/validation';
import { Categorizer } from '../../server/engine/categories/categorizer';
import { readLines, type FileInput } from '../../server/source/files/decode';
import { fileAction, print, printable, tableLines, type TableColumn } from '../terminal';
import { collect, encodingOption, formatOption, type OutputFormat } from './file_arguments';

const MEMORY_LIMIT_MB = 512;
const MAX_TEMPLATE_WIDTH = 300;
/** The id of a blank line. It is no category's, so that blank lines change nothing for the others. */
const BLANK = 0;

interface Options {
  format: OutputFormat;
  filter?: string[];
  encoding?: string;
}

const COLUMNS: Array<TableColumn<Category>> = [
  { title: 'count', cell: ({ num_matches }) => `${num_matches}`, right: true },
  { title: 'id', cell: ({ category_id }) => `${category_id}`, right: true },
  { title: 'template', cell: ({ template }) => printable(template, MAX_TEMPLATE_WIDTH) || '(blank)' },
];

/** Editors and copying change how accents and spaces are stored, and not what a line says. */
const plain = (line: string): string => line.normalize().replaceAll('\u00a0', ' ');

async function categorize(input: FileInput, options: Options, say: Say): Promise<void> {
  const { format, filter: filters = [], encoding } = options;
  for (const pattern of filters) {
    const problem = patternProblem(pattern);
    if (problem) throw new InputError('filter', problem);
  }
  const settings = parse(categorizationSchema, { field: 'line', filters, examples_limit: 0 });
  const categorizer = new Categorizer(settings, MEMORY_LIMIT_MB * MEGABYTE);

  let line = 0;
  for await (const lines of readLines(input, { encoding, say })) {
    const ids = lines.map((text) =>
      text.trim() === '' ? BLANK : (categorizer.categorize(plain(text)) ?? null),
    );
    if (format === 'ndjson') await print(ids.map((id) => `{"line":${++line},"category_id":${id}}`));
  }
  if (format === 'table') {
    await print(
      tableLines(
        COLUMNS,
        categorizer.categories().sort((a, b) => b.num_matches - a.num_matches),
      ),
    );
  }

  const { failed_category_count: failed } = categorizer.stats();
  if (failed > 0) {
    console.error(
      `${failed} lines have no category: the categories filled ${MEMORY_LIMIT_MB} MB. Remove free text with --filter.`,
    );
  }
}

export function register(program: Command): void {
  program
    .command('categorize')
    .description('sort the lines of a log file into kinds of message; needs no cluster')
    .argument('<file>', 'a plain log file, or - for standard input')
    .addOption(formatOption('templates by count, or the category of each line'))
    .option('--filter <regex>', 'leave out what this matches; may be repeated', collect)
    .addOption(encodingOption())
    .action(fileAction(categorize));
}
