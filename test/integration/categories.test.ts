import {
  analyzeRequest,
  categorizationSchema,
  tokensByMessage,
  type CategorizationAnalyzer,
} from '../../common/categorization';
import { Categorizer } from '../../server/engine/categories/categorizer';
import { sampleLogs, STYLES } from '../support/log_styles';
import { withModule } from '../support/needs';
import { createIndex, deleteIndices, indexDocuments, opensearch, uniqueName } from '../support/opensearch';

const AWKWARD = [
  'wrote dump.17 after 1.5s (level:3, ratio=.25)',
  'wrote dump.204 after 12s (level:-1, ratio=.5)',
  'mode:fast owner:amber, it\'s 100% %{done} <b>a|b</b> & more ~ "quoted" #1',
  'mode:fast owner:birch, it\'s 7% %{done} <b>a|b</b> & more ~ "quoted" #22',
  'version v.1.5 on 10.0.0.1.80 took 2.5.',
  'version v.2.25 on 10.0.0.2.443 took 3.',
  '------\r\n\r\nDisk 3 is full\r\n  at step 4',
  'Disk 14 is full',
  `Oversized payload ${'chunk '.repeat(1000)}`,
];
const messages = [
  ...(Object.keys(STYLES) as Array<keyof typeof STYLES>)
    .flatMap((style) => sampleLogs(style, 80, 1))
    .map(({ message }) => message),
  ...AWKWARD,
];

describe.each([[undefined], [{ tokenizer: 'ml_classic' }]])('with analyzer %j', (analyzer) => {
  const index = uniqueName('categories');
  const categorizer = new Categorizer(categorizationSchema.parse({ field: 'message', analyzer }));
  const documents = messages.map((message) => ({ message, id: categorizer.categorize(message) }));
  const categories = categorizer.categories();

  beforeAll(async () => {
    await createIndex(index, { message: 'text', id: 'integer' });
    await indexDocuments(index, documents);
  });
  afterAll(() => deleteIndices(index));

  test("a category's terms find all its members", async () => {
    const filters = categories.map(({ category_id, terms }) => ({
      bool: {
        filter: [{ term: { id: category_id } }, { match: { message: { query: terms, operator: 'and' } } }],
      },
    }));
    const reply = await opensearch('POST', `/${index}/_search`, {
      size: 0,
      aggs: { found: { filters: { filters } } },
    });
    const { buckets } = reply.aggregations.found;
    expect(categories.filter(({ num_matches }, i) => buckets[i].doc_count !== num_matches)).toEqual([]);
  });

  withModule('ingest-common')("a category's grok pattern matches all its members", async () => {
    const processors = categories.map(({ grok_pattern }) => ({
      grok: { field: 'message', patterns: [grok_pattern] },
    }));
    for (const [i, processor] of processors.entries()) {
      const docs = documents.filter(({ id }) => id === i + 1).map((_source) => ({ _source }));
      const reply = await opensearch('POST', '/_ingest/pipeline/_simulate', {
        pipeline: { processors: [processor] },
        docs,
      });
      expect([processor, reply.docs.filter((doc: any) => doc.error)]).toEqual([processor, []]);
    }
  });
});

describe("through the cluster's _analyze", () => {
  async function analyzed(analyzer: CategorizationAnalyzer, texts: string[]) {
    const { tokens } = await opensearch('POST', '/_analyze', analyzeRequest(analyzer, texts));
    return tokensByMessage(texts, tokens);
  }

  test.each([
    ['standard'],
    [{ char_filter: ['first_line_with_letters'], tokenizer: 'ml_standard', filter: ['lowercase'] }],
    [{ char_filter: ['html_strip'], tokenizer: 'ml_classic', filter: ['lowercase', 'porter_stem'] }],
  ])('%j decides the categories', async (analyzer) => {
    const texts = [
      'Disk 3 is FULL',
      '',
      '---\n\ndisk 14 is full\n',
      '==\nFan 2 stopped\n',
      '12 34',
      'DISK 9 IS FULL',
    ];
    const categorizer = new Categorizer(categorizationSchema.parse({ field: 'message', analyzer }));
    const tokens = await analyzed(analyzer, texts);
    const ids = texts.map((text, i) => categorizer.categorize(text, { tokens: tokens[i] })!);
    expect(ids).toEqual([1, 2, 1, 3, 2, 1]);
    expect(categorizer.category(3)?.template).toMatch(/^Fan (2|<\*>) stopped$/);
    texts.forEach((text, i) => expect(text).toMatch(new RegExp(`^${categorizer.category(ids[i])!.regex}$`)));
  });

  test('a batch gives each message the tokens that it gets alone', async () => {
    const analyzer = {
      char_filter: ['first_line_with_letters'],
      tokenizer: 'ml_standard',
      filter: ['lowercase'],
    };
    const texts = [
      '==\nPut /srv/a.txt 3rd ff01 try\nsecond line',
      '',
      'Ünïcode 😀 ok',
      '1 '.repeat(3000),
      'last one',
    ];
    const batch = await analyzed(analyzer, texts);
    expect(batch).toEqual((await Promise.all(texts.map((text) => analyzed(analyzer, [text])))).flat());
    expect(batch[0].map(({ token }) => token)).toEqual(['put', 'srv/a.txt', 'try']);
    expect(batch[0].map((token) => texts[0].slice(token.start_offset, token.end_offset))).toEqual([
      'Put',
      'srv/a.txt',
      'try',
    ]);
  });
});
