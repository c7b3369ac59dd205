import { InputError } from '../../../common/errors';
import { isObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import { MAX_LINE_LENGTH } from './decode';
import type { Entry, Layout } from './layout';
import { counted, quote } from './wording';

function isTooDeep(value: unknown, room: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return room === 0 || Object.values(value).some((inner) => isTooDeep(inner, room - 1));
}

function entryOf(text: string, line: number): Entry {
  if (text.length >= MAX_LINE_LENGTH) {
    return { line, problem: `is longer than ${counted(MAX_LINE_LENGTH, 'character')}` };
  }
  let document: unknown;
  try {
    // A list with one object on each line differs only by its commas.
    document = JSON.parse(text.trim().replace(/,$/, ''));
  } catch {
    return { line, problem: `is not valid JSON: ${quote(text)}` };
  }
  if (!isObject(document)) return { line, problem: `is not a JSON object: ${quote(text)}` };
  if (isTooDeep(document, LIMITS.nesting)) {
    return { line, problem: `is nested more than ${LIMITS.nesting} levels deep` };
  }
  return { line, document };
}

const holdsRow = (text: string): boolean => !/^[[\]]?$/.test(text.trim());

/** Whether the lines are JSON. Throws where they are, but not with an object on each line. */
export function isJson(head: string[]): boolean {
  const lines = head.filter(holdsRow);
  if (lines.filter((text) => entryOf(text, 0).document).length > lines.length / 2) return true;
  const start = head.slice(0, 20).join('').trimStart();
  if (!/^(?:\[\s*)?\{\s*"/.test(start)) return false;
  if (/^\s*\{\s*"/.test(lines[0])) return true;
  throw new InputError('file', "is JSON without one object on each line; convert it, as with jq -c '.[]'");
}

export const NDJSON_LAYOUT: Layout = {
  format: 'ndjson',
  names: [],
  notes: [],
  async *entries(batches) {
    let line = 0;
    for await (const lines of batches) {
      yield lines.flatMap((text) => {
        line++;
        return holdsRow(text) ? entryOf(text, line) : [];
      });
    }
  },
};
