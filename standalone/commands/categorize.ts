import type { Command } from 'commander';
import { MEGABYTE } from '../../common/byte_size';
import { categorizationSchema, patternProblem } from '../../common/categorization';
import type { Category } from '../../common/category';
import { InputError } from '../../common/errors';
import type { Say } from '../../common/file_options';
import { parse } from '../../common/validation';
import { Categorizer } from '../../server/engine/categories/categorizer';
import type { FileInput } from '../../server/source/files/decode';
import { messagesOf, type MessageOptions } from '../../server/source/files/messages';
import type { Progress } from '../progress';
import { fileAction, print, printable, tableLines, type TableColumn } from '../terminal';
import { collect, encodingOption, formatOption, sheetOption, type OutputFormat } from './file_arguments';

const MEMORY_LIMIT_MB = 512;
const MAX_TEMPLATE_WIDTH = 300;
/** The id of a blank line. It is no category's, so that blank lines change nothing for the others. */
const BLANK = 0;

interface Options extends MessageOptions {
  format: OutputFormat;
  filter?: string[];
}

const COLUMNS: Array<TableColumn<Category>> = [
  { title: 'count', cell: ({ num_matches }) => `${num_matches}`, right: true },
  { title: 'id', cell: ({ category_id }) => `${category_id}`, right: true },
  { title: 'status', cell: ({ partition_field_value: status = '' }) => status },
  { title: 'template', cell: ({ template }) => printable(template, MAX_TEMPLATE_WIDTH) || '(blank)' },
];

/** Editors and copying change how accents and spaces are stored, and not what a line says. */
const plain = (line: string): string => line.normalize().replaceAll('\u00a0', ' ');

async function categorize(input: FileInput, options: Options, say: Say, progress: Progress): Promise<void> {
  const { format, filter: filters = [] } = options;
  for (const pattern of filters) {
    const problem = patternProblem(pattern);
    if (problem) throw new InputError('filter', problem);
  }
  const settings = parse(categorizationSchema, {
    field: 'line',
    filters,
    examples_limit: 0,
    per_partition: true,
  });
  const categorizer = new Categorizer(settings, MEMORY_LIMIT_MB * MEGABYTE);

  let latest: number | null = BLANK;
  for await (const messages of await messagesOf(input, options, say)) {
    const ids = messages.map(({ text, continues, status }) => {
      if (text === undefined) return continues ? latest : BLANK;
      return (latest = categorizer.categorize(plain(text), { partition: status }) ?? null);
    });
    if (format === 'ndjson')
      await print(ids.map((id, m) => `{"line":${messages[m].line},"category_id":${id}}`));
    if (format === 'table' || !process.stdout.isTTY)
      progress.show('Sorting lines', messages.at(-1)?.line ?? 0);
  }
  progress.clear();
  if (format === 'table') {
    const categories = categorizer.categories().sort((a, b) => b.num_matches - a.num_matches);
    const hasStatus = categories.some(({ partition_field_value: status }) => status);
    await print(
      tableLines(
        COLUMNS.filter(({ title }) => hasStatus || title !== 'status'),
        categories,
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
    .argument('<file>', 'a log, as text, JSON or CSV, or - for standard input')
    .addOption(formatOption('templates by count, or the category of each line'))
    .option('--filter <regex>', 'leave out what this matches; may be repeated', collect)
    .option('--field <column>', 'the column or key of the message (default: detected)')
    .option('--lines', 'take each line as a message, even in a stack trace or in JSON')
    .addOption(sheetOption())
    .addOption(encodingOption())
    .action(fileAction(categorize));
}
