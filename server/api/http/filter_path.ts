import { isObject } from '../../../common/json';
import { matchesWildcard } from '../../../common/wildcard';

type Path = string[];

/** What is left of each path below `key`. `**` stands for any number of keys. */
function below(paths: Path[], key: string): Path[] {
  const rests = paths.flatMap(([first, ...rest]): Path[] => {
    if (first !== '**') return matchesWildcard(first, key) ? [rest] : [];
    return rest.length === 0 ? [[]] : [[first, ...rest], ...below([rest], key)];
  });
  return [...new Map(rests.map((rest) => [rest.join('.'), rest])).values()];
}

function select(value: unknown, paths: Path[], keep: boolean): unknown {
  if (paths.some((path) => path.length === 0)) return keep ? value : undefined;
  if (paths.length === 0 || typeof value !== 'object' || value === null) return keep ? undefined : value;
  if (!isObject(value)) {
    const items = (value as unknown[])
      .map((item) => select(item, paths, keep))
      .filter((item) => item !== undefined);
    return keep && items.length === 0 ? undefined : items;
  }
  const members = Object.entries(value)
    .map(([key, member]) => [key, select(member, below(paths, key), keep)])
    .filter(([, member]) => member !== undefined);
  return keep && members.length === 0 ? undefined : Object.fromEntries(members);
}

/** OpenSearch's `filter_path`: drops the paths that start with `-`, then keeps the others. */
export function filterPaths(reply: unknown, expressions: string[]): unknown {
  const drop = expressions.filter((path) => path.startsWith('-')).map((path) => path.slice(1).split('.'));
  const keep = expressions.filter((path) => !path.startsWith('-')).map((path) => path.split('.'));
  const rest = select(reply, drop, false);
  return (keep.length > 0 ? select(rest, keep, true) : rest) ?? {};
}
