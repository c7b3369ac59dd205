import { InputError } from '../../common/errors';
import type { IndicesOptions } from '../../common/source';

/** OpenSearch takes a request line of 4 KB, which also holds the route and its parameters. */
const MAX_PATH_LENGTH = 3500;
const DATE_MATH = /^<[^<>\\\s,]+>$/;
const FORBIDDEN = /[\\/?"<>|#\s\p{Cc}\p{Cs}]/u;

function nameProblem(name: string): string | undefined {
  const index = name.replace(/^-/, '').replace(/^[\w*.-]+:/, '');
  if (index === '') return 'has an empty name; remove it';
  const character = FORBIDDEN.exec(
    DATE_MATH.test(index) ? index.replace(/[<>|]|\/(?=\w+[{}])/g, '') : index,
  )?.[0];
  if (character) return `has ${JSON.stringify(character)}, which an index name cannot hold`;
  if (index === '.' || index === '..') return 'is not an index name';
  if (index.startsWith('_') || name.startsWith('_')) return 'starts with "_", which an index name cannot';
  return undefined;
}

/** The indices as one segment of a path, such that no name can turn the path into another route. */
export function indexPath(indices: string[]): string {
  const names = indices.flatMap((entry, position) =>
    entry.split(',').map((part) => {
      const name = part
        .trim()
        .replace(/^\+/, '')
        .replace(/(^|:)_all$/, '$1*');
      const problem = nameProblem(name);
      if (problem) throw new InputError(`source.indices.${position}`, `${JSON.stringify(entry)} ${problem}`);
      return name;
    }),
  );
  if (names.length === 0) throw new InputError('source.indices', 'is empty; name an index or a pattern');
  if (names[0].startsWith('-')) {
    throw new InputError('source.indices.0', `"${names[0]}" excludes from nothing; put a pattern before it`);
  }
  const path = names.map(encodeURIComponent).join(',');
  if (path.length > MAX_PATH_LENGTH) {
    throw new InputError(
      'source.indices',
      `is longer than ${MAX_PATH_LENGTH} characters; use a pattern or an alias`,
    );
  }
  return path;
}

export function indicesQuery(options: IndicesOptions = {}): Record<string, string | boolean | undefined> {
  return { ...options, expand_wildcards: options.expand_wildcards?.join(',') || undefined };
}
