/** Lucene regular expressions over users' text. Its own `case_insensitive` knows only ASCII letters. */
import { labelPrefix } from '../../../../common/result_keys';

const literal = (character: string): string =>
  /[ -/:-@[-`{-~]/.test(character) ? `\\${character}` : character;

function inAnyCase(character: string): string {
  const [lower, upper] = [character.toLowerCase(), character.toUpperCase()];
  return lower !== upper && lower.length === upper.length ? `[${lower}${upper}]` : literal(character);
}

/** Any value that holds `text`, in any letter case. */
export function containing(text: string): string {
  return text === '' ? '.*' : `.*${[...text].map(inAnyCase).join('')}.*`;
}

/** The labels of a field whose value holds `text`. */
export function labelPattern(field: string, text: string = ''): string {
  const start = [...`${labelPrefix(field)}"`].map(literal).join('');
  return `${start}${containing(JSON.stringify(text).slice(1, -1))}\\"\\]`;
}
