import { InputError } from '../../common/errors';

/** Pairs of a native path, as a pattern, and a dialect's name for it. The first that fits is used. */
export type FieldNames = ReadonlyArray<readonly [RegExp, string]>;

export function renameField(field: string, names: FieldNames): string {
  const pair = names.find(([pattern]) => pattern.test(field));
  return pair ? field.replace(pair[0], pair[1]) : field;
}

/** Runs `work`, so that its `InputError`s name fields as the dialect does. */
export async function inDialect<T>(names: FieldNames, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(renameField(error.field, names), error.problem)
      : error;
  }
}
