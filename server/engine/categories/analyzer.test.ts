import { categorizationSchema, needsClusterAnalysis } from '../../../common/categorization';
import { check } from '../../../common/validation';
import { tokenize } from './analyzer';

function tokensOf(message: string, settings: object = {}): string[] {
  return tokenize(categorizationSchema.parse({ field: 'message', ...settings }), message).map(
    ({ token }) => token,
  );
}

const LINE =
  'Tue 4 Mar UTC: ops@example.org put /srv/a.txt at https://example.org/x?y=1 (3rd try, id deadbeef, _café_)';

test('ml_standard keeps paths, URLs and addresses whole, and drops dates and numbers', () => {
  expect(tokensOf(LINE).join(' ')).toBe(
    'ops@example.org put /srv/a.txt at https://example.org/x?y=1 try id café',
  );
});

test('ml_classic splits them, and has no stop words of its own', () => {
  expect(tokensOf(LINE, { analyzer: { tokenizer: 'ml_classic' } }).join(' ')).toBe(
    'Tue Mar UTC ops example.org put srv a.txt at https example.org x y try id café',
  );
});

test('splits text without spaces where the script changes', () => {
  expect(tokensOf('用户42登录失败：timeout')).toEqual(['用户', '登录失败', 'timeout']);
});

test('runs pattern tokenizers and filters in process', () => {
  const analyzer = {
    char_filter: [{ type: 'pattern_replace', pattern: '<(\\w+)>', replacement: '$1' }],
    tokenizer: { type: 'simple_pattern_split', pattern: '[^-0-9A-Za-z_.]+' },
    filter: [
      { type: 'pattern_replace', pattern: '^[0-9].*' },
      { type: 'pattern_replace', pattern: '[^0-9A-Za-z]+$' },
      { type: 'stop', stopwords: ['', 'lundi'], ignore_case: true },
      { type: 'limit', max_token_count: '3' },
    ],
  };
  expect(needsClusterAnalysis(analyzer)).toBe(false);
  expect(tokensOf('Lundi 12:30 <pump> stopped... 4x again today', { analyzer })).toEqual([
    'pump',
    'stopped',
    'again',
  ]);
});

test('offsets point into the message, past skipped lines and filtered text', () => {
  const message = '=====\n{id 7}Job {x}{y} has ended{z}\nmore';
  const tokens = tokenize({ filters: ['\\{.*?\\}', 'has'] }, message);
  expect(tokens.map((token) => message.slice(token.start_offset, token.end_offset))).toEqual([
    'Job',
    'ended',
  ]);
});

test.each([
  ['standard'],
  [{ tokenizer: 'whitespace' }],
  [{ tokenizer: 'ml_standard', filter: ['lowercase'] }],
])('%j needs the cluster', (analyzer) => {
  expect(needsClusterAnalysis(analyzer)).toBe(true);
  expect(() => tokensOf('x', { analyzer })).toThrow(/^categorization.analyzer: .*_analyze/);
});

test.each([
  [{ filters: ['ok', '(?<=a)b'] }, 'filters.1', /RE2/],
  [{ filters: [''] }, 'filters.0', /empty/],
  [{ filters: ['a{1000}b{1000}c{1000}'] }, 'filters.0', /repeats/],
  [{ filters: ['a'], analyzer: 'standard' }, 'filters', /cannot be combined/],
  [{ analyzer: { filter: [] } }, 'analyzer', /tokenizer/],
  [
    { analyzer: { tokenizer: { type: 'simple_pattern_split', pattern: '[' } } },
    'analyzer.tokenizer.pattern',
    /valid/,
  ],
  [{ stop_on_warn: true }, 'stop_on_warn', /per-partition/],
])('refuses %j', (settings, field, problem) => {
  expect(check(categorizationSchema, { field: 'message', ...settings }).problems).toEqual([
    { field, problem: expect.stringMatching(problem) },
  ]);
});

test('names a bad filter that did not pass through the schema', () => {
  expect(() => tokenize({ filters: ['('] }, 'x')).toThrow(/^categorization.filters.0: is not a valid/);
});
