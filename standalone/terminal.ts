/** How the commands that read files write to the terminal. */
import { once } from 'node:events';
import type { Command } from 'commander';
import { InputError, UserError } from '../common/errors';
import type { Say } from '../common/file_options';
import { Progress } from './progress';

/** Control characters, and those that turn the direction of text or break its line. */
const COMMANDS = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uff01-\uff60]/gu;
const PRINT_AT_ONCE = 2 ** 16;

/** A file is not to send commands to the terminal. */
export function printable(text: string, longest: number = Infinity): string {
  const short = text.length > longest ? `${text.slice(0, longest - 1).replace(/\p{Cs}$/u, '')}…` : text;
  return short.replace(COMMANDS, ' ');
}

/** JSON escapes only the first 32 control characters by itself. */
export function jsonLine(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(COMMANDS, escape);
}

const widthOf = (text: string): number => [...text.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length;

export interface TableColumn<Item> {
  title: string;
  cell: (item: Item) => string;
  right?: boolean;
}

/** `items` is read twice: once for the widths. */
export function* tableLines<Item>(
  columns: Array<TableColumn<Item>>,
  items: Iterable<Item>,
): Generator<string> {
  const titles = columns.map(({ title }) => printable(title));
  const cellsOf = (item: Item): string[] => columns.map(({ cell }) => printable(cell(item)));
  let widths = titles.map(widthOf);
  for (const item of items) widths = cellsOf(item).map((cell, c) => Math.max(widths[c], widthOf(cell)));
  const padded = (cell: string, c: number): string => {
    const padding = ' '.repeat(widths[c] - widthOf(cell));
    return columns[c].right ? padding + cell : cell + padding;
  };
  const lineOf = (cells: string[]): string => cells.map(padded).join('  ').trimEnd();
  yield lineOf(titles);
  for (const item of items) yield lineOf(cellsOf(item));
}

export async function print(lines: Iterable<string>): Promise<void> {
  let text = '';
  const flush = async (): Promise<void> => {
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    text = '';
  };
  for (const line of lines) if ((text += `${line}\n`).length >= PRINT_AT_ONCE) await flush();
  await flush();
}

/**
 * Makes a command's action of `run`, which gets the file or standard input. Notes and errors name options as the
 * command line does, and a reader that leaves early, such as `head`, ends the command quietly.
 */
export function fileAction<Options>(
  run: (input: string | NodeJS.ReadStream, options: Options, say: Say, progress: Progress) => Promise<void>,
): (file: string, options: Options, command: Command) => Promise<void> {
  return async (file, options, command) => {
    const flagOf = (name: string): string | undefined =>
      command.options.find(({ long }) => long === `--${name.replaceAll('_', '-')}`)?.long;
    const worded = (text: string): string =>
      printable(text).replace(/`(\w+)`/g, (quoted, name: string) => flagOf(name) ?? quoted);
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') console.error(`The output cannot be written (${error.message}).`);
      process.exit(error.code === 'EPIPE' ? 0 : 1);
    });
    const progress = new Progress();
    const say: Say = ({ text }) => {
      progress.clear();
      console.error(worded(text));
    };
    try {
      await run(file === '-' ? process.stdin : file, options, say, progress);
    } catch (error) {
      progress.clear();
      if (!(error instanceof InputError)) throw error;
      const [option] = error.field.split('.');
      const named = error.problem.includes(`\`${option}\``) ? undefined : flagOf(option);
      const subject = named ?? (file === '-' ? 'standard input' : file);
      throw new UserError(worded(`${subject}: ${error.problem}`), error.status);
    }
  };
}
