import { InputError, messageOf } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';

const [OPEN, CLOSE, OPEN_LIST, CLOSE_LIST, QUOTE, ESCAPE] = Buffer.from('{}[]"\\');
/** White space, a list's punctuation and the bytes of a byte-order mark. */
const BETWEEN_DOCUMENTS = new Set(Buffer.from(' \t\r\n[],\uFEFF'));

function endOfObject(bytes: Buffer, start: number, refuse: (problem: string) => never): number {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === ESCAPE) at++;
    } else if (byte === OPEN || byte === OPEN_LIST) {
      if (++depth > LIMITS.nesting) refuse(`is nested more than ${LIMITS.nesting} levels deep; flatten it`);
    } else if ((byte === CLOSE || byte === CLOSE_LIST) && --depth === 0) return at + 1;
  }
  return refuse('is cut short; send whole JSON objects');
}

/** The JSON objects of a body, which may be adjacent, apart by white space, or in a list. */
export function* postedDocuments(body: Uint8Array): Generator<JsonObject> {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  let [at, number] = [0, 1];
  const refuse = (problem: string): never => {
    throw new InputError('body', `document ${number}, at byte ${at}, ${problem}`);
  };
  const parse = (end: number): JsonObject => {
    try {
      return JSON.parse(bytes.toString('utf8', at, end));
    } catch (error) {
      return refuse(`is not valid JSON (${messageOf(error)})`);
    }
  };
  for (; ; number++) {
    while (BETWEEN_DOCUMENTS.has(bytes[at])) at++;
    if (at >= bytes.length) return;
    if (bytes[at] !== OPEN) refuse('is not a JSON object; send objects, one after another');
    const end = endOfObject(bytes, at, refuse);
    yield parse(end);
    at = end;
  }
}
