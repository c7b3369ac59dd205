import type { Feature } from './analysis';
import { describeConditions } from './where';

/** `mean(took)`, `ratio(failed/all)`, `share(status 500 to 599)`, `count`. */
export function callOf(
  name: string,
  { field, denominator, where }: Pick<Feature, 'field' | 'denominator' | 'where'>,
): string {
  const argument = where ? describeConditions(where) : [field, denominator].filter(Boolean).join('/');
  return argument ? `${name}(${argument})` : name;
}
