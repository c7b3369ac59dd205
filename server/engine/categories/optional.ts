/** Parts that some messages of a kind have and others lack. */
import type { Message } from './names';
import { objects, type Span } from './spans';
import { endsKey } from './values';
import { MESSAGE_KEY, OUTCOME } from './vocabulary';
import { PAST } from './word';

/** A part is left out only if this many words remain. */
const REMAINING = 2;
const LONGEST_ITEM = 6;
const MESSAGE = /(?:^|[\s{,])"?(?:msg|message)(?:=|": ?)"[^"]* [^"]*"/;

function tokensIn({ tokens }: Message, spans: Span[]): number[] {
  const inside: number[] = [];
  let i = 0;
  for (const [start, end] of spans)
    for (; i < tokens.length && tokens[i].end_offset <= end; i++)
      if (tokens[i].start_offset >= start) inside.push(i);
  return inside;
}

/** A structured line's message says what it is, so the keys of its other fields need not. */
function fieldKeys({ text, tokens, words, parts }: Message): number[] {
  const found = text.includes('"') && MESSAGE.exec(text);
  if (!found) return [];
  const keys: number[] = [];
  tokens.forEach(({ start_offset: start, end_offset: end }, i) => {
    if (start >= found.index && end <= found.index + found[0].length) return;
    if (parts[i] !== 'value' && !(words[i].traits & MESSAGE_KEY) && endsKey(text, end)) keys.push(i);
  });
  return keys;
}

/** Turns the words of printed objects and of a structured line's fields into values, but for outcomes. */
export function dropOptional(message: Message): void {
  const { text, words, parts } = message;
  const [spans, keys] = [objects(text), fieldKeys(message)];
  if (spans.length + keys.length === 0) return;
  const inObjects = tokensIn(message, spans).filter((i) => !(words[i].traits & PAST));
  const optional = new Set([...inObjects, ...keys].filter((i) => !(words[i].traits & OUTCOME)));
  if (parts.filter((part, i) => part !== 'value' && !optional.has(i)).length < REMAINING) return;
  for (const i of optional) parts[i] = 'value';
}

/** Turns words that only repeat those just before them into values, so that a list's length makes no kind. */
export function dropRepeats({ words, parts }: Message): void {
  const kept: number[] = [];
  for (let i = 0; i < words.length; i++) {
    if (parts[i] === 'value') continue;
    const last = kept.push(i) - 1;
    for (let length = 1; length <= LONGEST_ITEM && 2 * length <= kept.length; length++) {
      let same = 0;
      while (same < length && words[kept[last - same]].hash === words[kept[last - same - length]].hash)
        same++;
      if (same < length) continue;
      for (const repeated of kept.splice(-length)) parts[repeated] = 'value';
      break;
    }
  }
}
