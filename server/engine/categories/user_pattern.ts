import { RE2JS, type Matcher } from 're2js';
import { patternProblem } from '../../../common/categorization';
import { InputError } from '../../../common/errors';

/** One search is linear but may read to the end of the text, so searches times length is capped. */
const SEARCH_BUDGET = 2 ** 20;
const MIN_SEARCHES = 4;

export interface PatternMatch {
  start: number;
  end: number;
  replacement: string;
}

/** Java's replacement syntax: `$1` is a group, and a backslash makes the next character literal. */
function expand(replacement: string, matcher: Matcher): string {
  return replacement.replace(/\\(.)|\$(\d)/gs, (_, literal: string | undefined, group: string) => {
    if (literal !== undefined) return literal;
    return Number(group) <= matcher.groupCount() ? (matcher.group(Number(group)) ?? '') : '';
  });
}

/** Compiles a user's expression into a function that lists its matches, in time linear in the text. */
export function userPattern(
  field: string,
  pattern: string,
  replacement = '',
): (text: string) => PatternMatch[] {
  const problem = patternProblem(pattern);
  if (problem) throw new InputError(field, problem);
  const compiled = RE2JS.compile(pattern);
  return (text) => {
    const matches: PatternMatch[] = [];
    const matcher = compiled.matcher(text);
    const limit = Math.max(MIN_SEARCHES, SEARCH_BUDGET / (text.length + 1));
    while (matches.length < limit && matcher.find()) {
      const [start, end] = [matcher.start(), matcher.end()];
      matches.push({ start, end, replacement: replacement && expand(replacement, matcher) });
    }
    return matches;
  };
}

export function replaced(text: string, matches: PatternMatch[]): string {
  let [result, at] = ['', 0];
  for (const { start, end, replacement } of matches) {
    result += text.slice(at, start) + replacement;
    at = end;
  }
  return result + text.slice(at);
}
