import { InputError } from '../../../common/errors';
import type { FileOptions } from '../../../common/file_options';
import { isObject } from '../../../common/json';
import { formatCount } from '../../../common/wording';
import { ColumnSurvey } from './column';
import { MAX_COLUMNS, type Entry } from './layout';

/** What one pass over the whole file shows. */
export interface Survey {
  columns: ColumnSurvey[];
  rows: number;
  firstBroken?: Entry;
  short: { count: number; line?: number };
}

export async function surveyOf(
  batches: AsyncIterable<Entry[]>,
  names: string[],
  options: FileOptions,
  onRows?: (rows: number) => void,
): Promise<Survey> {
  const columns = new Map<string, ColumnSurvey>();
  const survey: Omit<Survey, 'columns'> = { rows: 0, short: { count: 0 } };

  function columnOf(name: string, line: number): ColumnSurvey {
    const known = columns.get(name);
    if (known) return known;
    if (columns.size >= MAX_COLUMNS) {
      throw new InputError(
        'file',
        `has over ${formatCount(MAX_COLUMNS, 'field')} by line ${line}; keep those you need`,
      );
    }
    const column = new ColumnSurvey(name, options);
    columns.set(name, column);
    return column;
  }

  function visit(value: unknown, name: string, line: number): void {
    if (Array.isArray(value)) for (const item of value) visit(item, name, line);
    else if (isObject(value)) for (const key in value) visit(value[key], `${name}.${key}`, line);
    else if (value !== null && value !== undefined)
      columnOf(name, line).add(typeof value === 'string' ? value.trim() : value, line);
  }

  for (const name of names) columnOf(name, 1);
  for await (const entries of batches) {
    for (const entry of entries) {
      const { line, document, short } = entry;
      survey.rows++;
      if (!document) survey.firstBroken ??= entry;
      if (short) survey.short = { count: survey.short.count + 1, line: survey.short.line ?? line };
      for (const key in document) visit(document[key], key, line);
    }
    onRows?.(survey.rows);
    if (survey.firstBroken && !options.skip_unreadable) break;
  }
  return { ...survey, columns: [...columns.values()] };
}
