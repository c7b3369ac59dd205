import { labelPrefix } from '../../../../common/app/result_keys';

const literal = (character: string): string =>
  /[ -/:-@[-`{-~]/.test(character) ? `\\${character}` : character;

function inAnyCase(character: string): string {
  const [lower, upper] = [character.toLowerCase(), character.toUpperCase()];
  return lower !== upper && lower.length === upper.length ? `[${lower}${upper}]` : literal(character);
}

/** A Lucene regular expression for the labels of a field whose value holds `text`, in any letter case. */
export function labelPattern(field: string, text: string = ''): string {
  const start = [...`${labelPrefix(field)}"`].map(literal).join('');
  const middle = [...JSON.stringify(text).slice(1, -1)].map(inAnyCase).join('');
  return `${start}${middle && `.*${middle}`}.*\\"\\]`;
}
