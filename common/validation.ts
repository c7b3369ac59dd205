import { z } from 'zod';
import { InputError } from './errors';

export interface Problem {
  /** Dotted path, such as `analyses.0.features.1.name`. */
  field: string;
  problem: string;
}

type Issue = z.core.$ZodRawIssue;

const KINDS: Record<string, string> = {
  int: 'a whole number',
  array: 'a list',
  object: 'an object',
  record: 'an object',
  boolean: 'true or false',
};

function bound(word: string, origin: string, limit: number | bigint): string {
  if (origin === 'string') return `must have ${word} ${limit} character${limit === 1 ? '' : 's'}`;
  if (origin === 'array') return `must have ${word} ${limit} ${limit === 1 ? 'entry' : 'entries'}`;
  return `must be ${word} ${limit}`;
}

function wording(issue: Issue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined
        ? 'is required'
        : `must be ${KINDS[issue.expected] ?? `a ${issue.expected}`}`;
    case 'too_small':
      return bound(issue.inclusive === false ? 'more than' : 'at least', issue.origin, issue.minimum);
    case 'too_big':
      return bound(issue.inclusive === false ? 'less than' : 'at most', issue.origin, issue.maximum);
    case 'invalid_value':
      return `${issue.input === undefined ? 'is required:' : 'must be'} one of ${issue.values.join(', ')}`;
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      const choices = known.length > 0 ? ` (supported here: ${known.join(', ')})` : '';
      return `is not supported; remove it${choices}`;
    }
    default:
      return undefined;
  }
}

/** The parsed value, or what is wrong with each field, for forms. */
export function check<T>(schema: z.ZodType<T>, input: unknown): { value?: T; problems: Problem[] } {
  // `jitless`: zod otherwise probes for `eval`, which a strict CSP reports.
  const result = schema.safeParse(input, { error: wording, jitless: true });
  if (result.success) return { value: result.data, problems: [] };
  const problems = result.error.issues.map((issue) => ({
    field: [...issue.path, ...(issue.code === 'unrecognized_keys' ? [issue.keys[0]] : [])]
      .map(String)
      .join('.'),
    problem: issue.message,
    unknown: issue.code === 'unrecognized_keys',
  }));
  // A misspelt key also leaves the right one missing, and the misspelling is the more useful news.
  problems.sort((a, b) => Number(b.unknown) - Number(a.unknown));
  return { problems: problems.map(({ field, problem }) => ({ field, problem })) };
}

/** The parsed value, or an `InputError` for the first fault. `root` names the input as a whole. */
export function parse<T>(schema: z.ZodType<T>, input: unknown, root: string = 'body'): T {
  const { value, problems } = check(schema, input);
  if (problems.length > 0) throw new InputError(problems[0].field || root, problems[0].problem);
  return value as T;
}
