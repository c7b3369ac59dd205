import { RE2JS } from 're2js';
import { z } from 'zod';
import type { MessageToken } from './category';
import { messageOf } from './errors';

const MAX_PATTERN_LENGTH = 1000;
const MAX_PATTERN_INSTRUCTIONS = 2000;

/** What is wrong with a user's regular expression, if anything. */
export function patternProblem(pattern: string): string | undefined {
  if (pattern.length > MAX_PATTERN_LENGTH)
    return `is longer than ${MAX_PATTERN_LENGTH} characters; shorten it`;
  try {
    if (RE2JS.compile(pattern).programSize() <= MAX_PATTERN_INSTRUCTIONS) return undefined;
    return 'repeats too much; use * or + in place of large counts';
  } catch (error) {
    return `is not a valid regular expression (${messageOf(error)}); use RE2 syntax, which has no look-around or back-references`;
  }
}

const patternSchema = z.string().superRefine((pattern, context) => {
  const message = pattern === '' ? 'is empty; give a regular expression' : patternProblem(pattern);
  if (message) context.addIssue({ code: 'custom', message });
});

/** The name of a built-in piece, or its definition. */
const pieceSchema = z.union([z.string().min(1), z.looseObject({ type: z.string().min(1) })]);
type Piece = z.infer<typeof pieceSchema>;

const analyzerSchema = z.union(
  [
    z.string().min(1),
    z.strictObject({
      char_filter: z.array(pieceSchema).max(50).optional(),
      tokenizer: pieceSchema,
      filter: z.array(pieceSchema).max(50).optional(),
    }),
  ],
  {
    error:
      'must be the name of an analyzer, or an object with a tokenizer and optional char_filter and filter lists',
  },
);
export type CategorizationAnalyzer = z.infer<typeof analyzerSchema>;

const named = <T extends string>(type: T): z.ZodObject<{ type: z.ZodLiteral<T> }, z.core.$strict> =>
  z.strictObject({ type: z.literal(type) });
const patternReplace = named('pattern_replace').extend({
  pattern: z.string(),
  replacement: z.string().optional(),
});

/** The pieces and options that run in process. */
const localAnalyzerSchema = z.object({
  char_filter: z.array(
    z.union([named('first_line_with_letters'), named('first_non_blank_line'), patternReplace]),
  ),
  tokenizer: z.union([
    named('ml_classic'),
    named('ml_standard'),
    named('simple_pattern_split').extend({ pattern: z.string() }),
  ]),
  filter: z.array(
    z.union([
      named('stop').extend({ stopwords: z.array(z.string()), ignore_case: z.boolean().optional() }),
      named('limit').extend({ max_token_count: z.coerce.number().int().positive() }),
      patternReplace,
    ]),
  ),
});
export type LocalAnalyzer = z.infer<typeof localAnalyzerSchema>;

const definitionOf = (piece: Piece): { type: string } =>
  typeof piece === 'string' ? { type: piece } : piece;

/** The analyzer with every piece spelled out, or undefined if only the cluster can run it. */
export function localAnalyzer(analyzer: CategorizationAnalyzer): LocalAnalyzer | undefined {
  if (typeof analyzer === 'string') return undefined;
  return localAnalyzerSchema.safeParse(
    {
      char_filter: (analyzer.char_filter ?? []).map(definitionOf),
      tokenizer: definitionOf(analyzer.tokenizer),
      filter: (analyzer.filter ?? []).map(definitionOf),
    },
    { jitless: true },
  ).data;
}

/** Whether messages must go through the cluster's `_analyze` before they are categorized. */
export function needsClusterAnalysis(
  analyzer: CategorizationAnalyzer | undefined,
): analyzer is CategorizationAnalyzer {
  return analyzer !== undefined && !localAnalyzer(analyzer);
}

function patternsOf({
  char_filter,
  tokenizer,
  filter,
}: LocalAnalyzer): Array<[Array<string | number>, string]> {
  const pieces = [
    ...char_filter.map((piece, i) => ({ piece, path: ['char_filter', i] })),
    { piece: tokenizer, path: ['tokenizer'] },
    ...filter.map((piece, i) => ({ piece, path: ['filter', i] })),
  ];
  return pieces.flatMap(({ piece, path }) =>
    'pattern' in piece ? [[[...path, 'pattern'], piece.pattern]] : [],
  );
}

export const categorizationSchema = z
  .strictObject({
    field: z.string().min(1),
    /** What these match is left out of a message before it is categorized. */
    filters: z.array(patternSchema).max(50).default([]),
    analyzer: analyzerSchema.optional(),
    examples_limit: z.number().int().min(0).max(100).default(4),
    per_partition: z.boolean().default(false),
    stop_on_warn: z.boolean().default(false),
  })
  .superRefine(({ filters, analyzer, per_partition, stop_on_warn }, context) => {
    const refuse = (path: Array<string | number>, message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    if (analyzer && filters.length > 0) {
      refuse(
        ['filters'],
        'cannot be combined with an analyzer; add them to it as pattern_replace character filters',
      );
    }
    if (stop_on_warn && !per_partition)
      refuse(['stop_on_warn'], 'needs per-partition categorization; turn that on');
    const local = analyzer && localAnalyzer(analyzer);
    for (const [path, pattern] of local ? patternsOf(local) : []) {
      const problem = patternProblem(pattern);
      if (problem) refuse(['analyzer', ...path], problem);
    }
  });
export type Categorization = z.infer<typeof categorizationSchema>;

const DAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

export const DEFAULT_ANALYZER = {
  char_filter: ['first_line_with_letters'],
  tokenizer: 'ml_standard',
  filter: [
    {
      type: 'stop',
      stopwords: [...new Set([...DAYS, ...MONTHS].flatMap((name) => [name, name.slice(0, 3)])), 'GMT', 'UTC'],
    },
  ],
} satisfies CategorizationAnalyzer;

/** Categorization reads this many characters of a message's line. */
export const MAX_CATEGORIZED_LENGTH = 4096;

/** A token has a letter first and is not a hexadecimal number. */
function tokenPattern(inner: string): Piece {
  const [letter, alphanumeric] = ['\\p{L}', '\\p{L}\\p{M}\\p{N}'];
  const rest = `[${alphanumeric}${inner}]*`;
  const skipped = `(?:\\p{N}${rest}|[-.0-9A-Fa-f]++(?![${alphanumeric}${inner}]))`;
  return {
    type: 'pattern',
    group: 1,
    pattern: `\\G(?:[^${letter}\\p{N}]|${skipped})*+(${letter}(?:${rest}[${alphanumeric}])?)`,
  };
}

/** Two deletions keep tokens' offsets true, which replacing the text by one of its lines would not. */
const firstLine = (wanted: string): Piece[] =>
  [`\\A[^${wanted}]*\\n`, '(?s)(?<=\\n).+'].map((pattern) => ({
    type: 'pattern_replace',
    pattern,
    replacement: '',
  }));

/** OpenSearch lacks these pieces, so it is sent the nearest thing that it has. */
const CLUSTER_EQUIVALENTS = new Map<string, Piece | Piece[]>([
  ['ml_classic', tokenPattern('_.\\-')],
  ['ml_standard', tokenPattern('_.\\-@/\\\\~+')],
  ['first_line_with_letters', firstLine('\\p{L}')],
  ['first_non_blank_line', firstLine('\\S')],
]);

const analyzedPart = (message: string): string => message.slice(0, MAX_CATEGORIZED_LENGTH);

/** The body of `POST _analyze` for several messages. A cluster gives at most 10,000 tokens a request by default. */
export function analyzeRequest(
  analyzer: CategorizationAnalyzer,
  messages: string[],
): Record<string, unknown> {
  const text = messages.map(analyzedPart);
  if (typeof analyzer === 'string') return { analyzer, text };
  const translate = (piece: Piece): Piece | Piece[] =>
    CLUSTER_EQUIVALENTS.get(definitionOf(piece).type) ?? piece;
  return {
    char_filter: (analyzer.char_filter ?? []).flatMap(translate),
    tokenizer: translate(analyzer.tokenizer),
    filter: (analyzer.filter ?? []).map(translate),
    text,
  };
}

/** Each message's tokens from the reply to `analyzeRequest`, whose offsets run on with a gap of 1 between messages. */
export function tokensByMessage(messages: string[], tokens: MessageToken[]): MessageToken[][] {
  let [base, next] = [0, 0];
  return messages.map((message) => {
    const own: MessageToken[] = [];
    const end = base + analyzedPart(message).length;
    for (; next < tokens.length && tokens[next].start_offset <= end; next++) {
      const { token, start_offset, end_offset } = tokens[next];
      own.push({ token, start_offset: start_offset - base, end_offset: end_offset - base });
    }
    base = end + 1;
    return own;
  });
}
