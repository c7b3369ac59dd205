import { InputError } from '../../../common/errors';

/** The members of a comma list in a path. `_all` stands for every one. */
export function typesOf<const T extends string>(field: string, list: string, known: readonly T[]): Set<T> {
  const types = list.split(',').flatMap((name) => {
    const found = name.trim() === '_all' ? known : known.filter((type) => type === name.trim());
    if (found.length === 0) throw new InputError(field, `"${name}" is not known; use ${known.join(', ')}`);
    return found;
  });
  return new Set(types);
}
