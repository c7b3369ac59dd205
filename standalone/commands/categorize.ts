import { once } from 'events';
import { Option, type Command } from 'commander';
import { categorizationSchema, patternProblem } from '../../common/categorization';
import type { Category } from '../../common/category';
import { InputError } from '../../common/errors';
import { parse } from '../../common/validation';
import { Categorizer } from '../../server/engine/categories/categorizer';
import { readLines } from '../../server/source/files/decode';

const MEMORY_LIMIT_MB = 512;
const MAX_TEMPLATE_WIDTH = 300;

interface Options {
  format: 'table' | 'ndjson';
  filter?: string[];
  encoding?: string;
}

/** A log is not to send commands to the terminal. */
function printable(template: string): string {
  const text = template.replace(/\p{Cc}/gu, ' ');
  return text.length > MAX_TEMPLATE_WIDTH ? `${text.slice(0, MAX_TEMPLATE_WIDTH - 1)}…` : text || '(blank)';
}

function table(categories: Category[]): string {
  const rows = [
    ['count', 'id', 'template'],
    ...categories
      .sort((a, b) => b.num_matches - a.num_matches)
      .map((category) => [
        `${category.num_matches}`,
        `${category.category_id}`,
        printable(category.template),
      ]),
  ];
  const [countWidth, idWidth] = [0, 1].map((i) =>
    rows.reduce((width, row) => Math.max(width, row[i].length), 0),
  );
  return rows
    .map(([count, id, template]) => `${count.padStart(countWidth)}  ${id.padStart(idWidth)}  ${template}\n`)
    .join('');
}

async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

async function categorize(file: string, { format, filter: filters = [], encoding }: Options): Promise<void> {
  for (const pattern of filters) {
    const problem = patternProblem(pattern);
    if (problem) throw new InputError('--filter', problem);
  }
  const settings = parse(categorizationSchema, { field: 'line', filters, examples_limit: 0 });
  const categorizer = new Categorizer(settings, MEMORY_LIMIT_MB * 2 ** 20);
  // A reader such as `head` may leave before the end.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit(0);
    throw error;
  });
  const onGuess = (guess: string): void =>
    console.error(`The file is not UTF-8, and is read as ${guess}. If that is wrong, set --encoding.`);

  let line = 0;
  for await (const lines of readLines(file === '-' ? process.stdin : file, { encoding, onGuess })) {
    const ids = lines.map((text) => categorizer.categorize(text) ?? null);
    if (format === 'ndjson')
      await print(ids.map((id) => `{"line":${++line},"category_id":${id}}\n`).join(''));
  }
  if (format === 'table') await print(table(categorizer.categories()));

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
    .addOption(
      new Option('--format <format>', 'templates by count, or the category of each line')
        .choices(['table', 'ndjson'])
        .default('table'),
    )
    .option(
      '--filter <regex>',
      'leave out what this matches; may be repeated',
      (pattern: string, earlier: string[] = []) => [...earlier, pattern],
    )
    .option('--encoding <name>', 'such as windows-1251 (default: detected)')
    .action(categorize);
}
