import fc from 'fast-check';
import { categorizationSchema } from '../../../common/categorization';
import { sampleLogs, STYLES } from '../../../test/support/log_styles';
import { CheckpointError } from '../state/bytes';
import { Random } from '../random';
import { createAnalyzer } from './analyzer';
import { Categorizer } from './categorizer';
import { Wording } from './skeleton';

const settingsOf = (settings: object = {}) => categorizationSchema.parse({ field: 'message', ...settings });
const create = (settings?: object, limit?: number) => new Categorizer(settingsOf(settings), limit);
const idsOf = (messages: string[], categorizer = create()) =>
  messages.map((text) => categorizer.categorize(text));

function randomWords(random: Random, count: number): string[] {
  const letter = () => 'ghijklmnopqrstuvwxyz'[random.below(20)];
  return Array.from({ length: count }, () => Array.from({ length: 4 + random.below(4) }, letter).join(''));
}

describe('grouping', () => {
  test.each(Object.keys(STYLES) as Array<keyof typeof STYLES>)('%s logs get a category a kind', (style) => {
    for (let seed = 1; seed <= 5; seed++) {
      const logs = sampleLogs(style, 300, seed);
      const order = [...new Set(logs.map(({ kind }) => kind))];
      const ids = idsOf(logs.map(({ message }) => message));
      expect(logs.filter(({ kind }, i) => ids[i] !== order.indexOf(kind) + 1).slice(0, 3)).toEqual([]);
    }
  });

  test.each([
    ['Session of user amber ended', 'Session of user\u00a0birch ended', true],
    ['Synced volume=amber in 3 ms', 'Synced volume=birch in 2 min', true],
    ['Failed to compact shard', 'Failed to expand shard', false],
    ['Database backup failed', 'Database migration failed', false],
    ['"10:00:01","pump","Started"', '"10:00:02","pump","Stopped"', false],
    ['{"eventName":"CreateUser"}', '{"eventName":"DeleteUser"}', false],
    ['Caught org.h2.JdbcException in task', 'Caught org.h2.CacheException in task', false],
  ])('%j and %j are one kind: %s', (first, second, same) => {
    expect(idsOf([first, second])).toEqual([1, same ? 1 : 2]);
  });

  test('describes a category', () => {
    const categorizer = create({ examples_limit: 2 });
    const addresses = ['10.0.0.1', '10.0.0.1', '172.16.40.200', '10.0.0.3'];
    addresses.forEach((address) => categorizer.categorize(`Connection from ${address} closed`));
    expect(categorizer.categories()).toEqual([
      {
        category_id: 1,
        template: 'Connection from <*> closed',
        terms: 'Connection from closed',
        regex: '.*?Connection from .*? closed.*',
        grok_pattern: '^Connection from %{IPV4:ipaddress} closed$',
        max_matching_length: 36,
        examples: ['Connection from 10.0.0.1 closed', 'Connection from 172.16.40.200 closed'],
        num_matches: 4,
      },
    ]);
  });

  test('three errors, each after a row of dashes and a blank line, give three categories', () => {
    const errors = ['Disk quota exceeded', 'Certificate has expired', 'Deadlock detected'];
    const categorizer = create();
    const messages = errors.map((error) => `${'-'.repeat(40)}\r\n\r\n${error}\r\n  at step 4`);
    expect(idsOf(messages, categorizer)).toEqual([1, 2, 3]);
    expect(categorizer.categories().map(({ template }) => template)).toEqual(errors);
  });

  test.each(['', '7'])(
    'lines that share ever fewer words%s never decay into a category that matches everything',
    (suffix) => {
      const random = new Random(1);
      const words = randomWords(random, 12);
      const categorizer = create();
      for (let changed = 0; changed < 600; changed++) {
        words[Math.floor(changed / 10) % words.length] = randomWords(random, 1)[0];
        categorizer.categorize(words.map((word) => word + suffix).join(' '));
      }
      for (const { terms, regex } of categorizer.categories()) {
        expect(terms.split(' ').length).toBeGreaterThanOrEqual(11);
        expect('something else entirely').not.toMatch(new RegExp(regex));
      }
    },
  );

  test('a word that keeps varying becomes a value, but never one that says what happened', () => {
    const names = ['amber', 'birch', 'cobalt', 'delta', 'ember', 'amber', 'failed', 'n42'];
    expect(idsOf(names.map((name) => `nightly export ${name} wrote totals`))).toEqual([
      1, 2, 3, 4, 4, 1, 5, 1,
    ]);
  });

  test('filters leave text out of the category and its terms', () => {
    const categorizer = create({ filters: ['\\[sql:.*\\]'] });
    const statements = ['SELECT total FROM carts', 'VACUUM', `INSERT ${'row, '.repeat(3000)}`];
    const messages = statements.map((sql) => `Query cancelled [sql:${sql}] on replica`);
    expect(idsOf(messages, categorizer)).toEqual([1, 1, 1]);
    expect(categorizer.category(1)).toMatchObject({
      template: 'Query cancelled [<*>] on replica',
      terms: 'Query cancelled on replica',
    });
  });

  test('long lines and pathological filters cost no more than their length', () => {
    const filters = ['(x+x+)+y', 'x*y|x', '(.*)*z$'];
    const lines = ['x', 'xy z ', '"x', '1 ', 'a.', '[a,', 'Job{', '«', ' msg="a', '\n', '=:'].map((piece) =>
      piece.repeat(1e6 / piece.length),
    );
    for (const categorizer of [create(), create({ filters })]) {
      expect(idsOf(lines, categorizer)).not.toContain(undefined);
      expect(categorizer.bytes).toBeLessThan(500_000);
      for (const { examples } of categorizer.categories()) expect(examples[0]).toHaveLength(1000);
    }
  });
});

describe('counters and limits', () => {
  test('200,000 random messages stay within 10 MB, and known categories go on', () => {
    const random = new Random(2);
    const categorizer = create({}, 10 * 2 ** 20);
    const known = categorizer.categorize('Backup 1 finished');
    const statuses = new Set<string>();
    const vocabulary = randomWords(random, 5000);
    for (let i = 0; i < 200_000; i++) {
      categorizer.categorize(Array.from({ length: 6 }, () => vocabulary[random.below(5000)]).join(' '));
      statuses.add(categorizer.memoryStatus);
    }
    expect([...statuses]).toEqual(['ok', 'soft_limit', 'hard_limit']);
    expect(categorizer.bytes).toBeLessThanOrEqual(10 * 2 ** 20);
    expect(categorizer.categorize('Backup 2 finished')).toBe(known);
    const stats = categorizer.stats();
    expect(stats.failed_category_count).toBeGreaterThan(190_000);
    expect(stats.categorized_doc_count + stats.failed_category_count).toBe(200_002);

    expect(categorizer.categorize('Restore began')).toBeUndefined();
    categorizer.memoryLimit *= 2;
    expect(categorizer.memoryStatus).toBe('ok');
    expect(categorizer.categorize('Restore began')).toBe(stats.total_category_count + 1);
  });

  test('endless partitions stay within the limit', () => {
    const categorizer = create({ per_partition: true }, 100_000);
    for (let i = 0; i < 1000; i++) categorizer.categorize('Started', { partition: `p${i}` });
    expect(categorizer.bytes).toBeLessThanOrEqual(100_000);
    expect(categorizer.stats().failed_category_count).toBe(1000 - categorizer.partitionStats().length);
  });

  test.each([false, true])('only the partition of free-form SQL warns (stop_on_warn: %s)', (stop) => {
    const random = new Random(3);
    const categorizer = create({ per_partition: true, stop_on_warn: stop });
    const templates = Array.from({ length: 20 }, () => randomWords(random, 4).join(' '));
    for (let i = 0; i < 1000; i++) {
      categorizer.categorize(`${templates[random.below(20)]} in ${i} ms`, { partition: '__proto__' });
      const [a, b, table, column] = randomWords(random, 4);
      categorizer.categorize(`SELECT ${a}, ${b} FROM ${table} WHERE ${column} > ${i}`, { partition: 'sql' });
    }
    expect(categorizer.partitionStats()).toMatchObject([
      { categorization_status: 'ok', total_category_count: 20, frequent_category_count: 20, stopped: false },
      { categorization_status: 'warn', categorized_doc_count: stop ? 100 : 1000, stopped: stop },
    ]);
    expect(categorizer.stats().categorization_status).toBe('warn');
    expect(categorizer.isStopped('sql')).toBe(stop);
  });

  test('a single category warns once there are 100 documents', () => {
    const categorizer = create();
    categorizer.categorize('Heartbeat', { count: 99 });
    expect(categorizer.stats()).toMatchObject({ categorization_status: 'ok', rare_category_count: 0 });
    categorizer.categorize('Heartbeat');
    expect(categorizer.stats().categorization_status).toBe('warn');
    categorizer.categorize('Shutting down');
    expect(categorizer.stats()).toMatchObject({ categorization_status: 'ok', rare_category_count: 1 });
  });

  test('ids are unique over partitions, and changes are handed over once', () => {
    const categorizer = create({ per_partition: true, examples_limit: 0 });
    const ids = ['a', 'b', 'a'].map((partition) => categorizer.categorize('Started', { partition }));
    expect(ids).toEqual([1, 2, 1]);
    expect(categorizer.takeChanged()).toHaveLength(2);
    expect(categorizer.lookup('Started', { partition: 'a' })).toBe(1);
    expect(categorizer.lookup('Stopped', { partition: 'a' })).toBeUndefined();
    categorizer.categorize('Started', { partition: 'b' });
    expect(categorizer.takeChanged()).toMatchObject([
      { category_id: 2, partition_field_value: 'b', num_matches: 2, examples: [] },
    ]);
  });

  test('reads a checkpoint of format 1', () => {
    const saved =
      'AaCAAQAAAAAAAAAAAAEAAAAAAAAAAEAAAAAAAAAAAAACAAKNmv7HAfq10dkCAQADAAEAAQACBEZhbiAIIHN0b3BwZW' +
      'QAAAAAAAAA8D8NmA0AAAEAA+GJxbEGnpe8pQO75NzzBAIAAQQAAQABAAEadXNlciBhbWJlciBsZWZ0LCBtb2RlPWZh' +
      'c3QAAAAAAAAA8D8agA4AAAHNG6Fc';
    const categorizer = Categorizer.restore(settingsOf(), Buffer.from(saved, 'base64'));
    expect(idsOf(['user birch left, mode=slow', 'Fan 3 stopped', 'Fan 3 started'], categorizer)).toEqual([
      2, 1, 3,
    ]);
    expect(categorizer.category(2)).toMatchObject({ template: 'user <*> left, mode=<*>', num_matches: 2 });
  });

  test('categories of format 1 keep their messages, also those that would now be one kind', () => {
    const saved =
      'AZaAAQAAAAAAAAAAAAEAAAAAAAAAAEAAAAAAAAAAAAACAAO2zu+fAqn8+I0B8sny/AEBAQQAAAACAQACFExvYWRlZC' +
      'BTZXR1cC5leGUgaW4gAyBtcwAAAAAAAADwPxjGDQAAAQADts7vnwLZkrpM8sny/AEBAQQAAAACAQACFUxvYWRlZCBW' +
      'aWV3ZXIuZXhlIGluIAMgbXMAAAAAAAAA8D8ZyA0AAAG+i4j7';
    const messages = ['Viewer', 'Setup', 'Mail', 'Notes'].map((name) => `Loaded ${name}.exe in 9 ms`);
    const categorizer = Categorizer.restore(settingsOf(), Buffer.from(saved, 'base64'));
    expect(idsOf(messages, categorizer)).toEqual([2, 1, 3, 3]);
    const again = Categorizer.restore(settingsOf(), categorizer.save());
    expect(messages.map((message) => again.lookup(message))).toEqual([2, 1, 3, 3]);
    expect(idsOf(messages)).toEqual([1, 1, 1, 1]);
  });

  test('refuses a damaged checkpoint', () => {
    expect(() => Categorizer.restore(settingsOf(), create().save().slice(1))).toThrow(CheckpointError);
  });
});

describe('properties', () => {
  const pieces =
    `user for from to amber birch cobalt delta failed Jan ms msg S3Error db ab 7 42 1f 1.5 -3 10.0.0.1 x9 /a/b
    c.d a.exe com.a.B1 com.a.b x-y Raj Job{ } « » файл msg=" http://h/p?q=1 C:\\t é 日本語 😀 = : , . " ' [ ] ( ) * \\ $ <*> %{ \\n\\t`.split(
      /\s+/,
    );
  const piece = fc.constantFrom(...pieces, ' ', ' ', '\n', '\r', '\u2028', '\ud800', '\u001b[1m');
  const glued = fc.array(piece, { maxLength: 8 }).map((parts) => parts.join(''));
  const spaced = fc.array(piece, { maxLength: 6 }).map((parts) => parts.join(' '));
  const line = fc.oneof(
    glued,
    spaced,
    fc.tuple(glued, glued).map(([a, b]) => `copy of ${a} sent to ${b}`),
  );
  const lines = fc.array(line, { minLength: 1, maxLength: 60, size: 'max' });
  const settings = fc.constantFrom(
    {},
    { filters: ['\\[.*\\]', 'a'] },
    { analyzer: { tokenizer: 'ml_classic' } },
    {
      analyzer: {
        char_filter: [
          { type: 'pattern_replace', pattern: '(\\d)', replacement: ' n$1 ' },
          'first_non_blank_line',
        ],
        tokenizer: { type: 'simple_pattern_split', pattern: ' +' },
      },
    },
  );
  const runs = { seed: 7, numRuns: 200 };

  test('a regex matches all members in full, and a message keeps its category', () => {
    const property = fc.property(settings, lines, (chosen, messages) => {
      const categorizer = create(chosen);
      const ids = idsOf(messages, categorizer);
      messages.forEach((message, i) => {
        const { regex, max_matching_length } = categorizer.category(ids[i]!)!;
        expect(message).toMatch(new RegExp(`^(?:${regex})$`));
        expect(message.length).toBeLessThanOrEqual(max_matching_length);
        expect(categorizer.lookup(message)).toBe(ids[i]);
      });
    });
    fc.assert(property, runs);
  });

  test('lines that differ only in their numbers are one category', () => {
    const analyze = createAnalyzer({ filters: [] });
    const single = line.filter((text) => !text.includes('\n'));
    const property = fc.property(single, fc.constantFrom('0', '123456', '9fe'), (message, number) => {
      const categorizer = create();
      const id = categorizer.categorize(message);
      fc.pre(!new Wording(analyze(message)).bare);
      expect(categorizer.lookup(message.replace(/\d[\da-f]*/g, number))).toBe(id);
    });
    fc.assert(property, { ...runs, numRuns: 2000 });
  });

  test('a restored categorizer goes on as an unbroken one does', () => {
    const limit = fc.constantFrom(Infinity, 30_000);
    const property = fc.property(
      settings,
      lines,
      limit,
      fc.integer({ min: 1, max: 9 }),
      (chosen, messages, bytes, every) => {
        const parsed = settingsOf({ ...chosen, per_partition: true });
        const unbroken = new Categorizer(parsed, bytes);
        let broken = new Categorizer(parsed, bytes);
        messages.forEach((message, i) => {
          if (i % every === 0) broken = Categorizer.restore(parsed, broken.save(), bytes);
          const context = { partition: `${i % 2}`, count: 1 + (i % 3) };
          expect(broken.categorize(message, context)).toBe(unbroken.categorize(message, context));
        });
        expect(Buffer.from(broken.save()).equals(unbroken.save())).toBe(true);
        expect(broken.partitionStats()).toEqual(unbroken.partitionStats());
        expect(broken.takeChanged()).toEqual(unbroken.takeChanged());
      },
    );
    fc.assert(property, { ...runs, numRuns: 60 });
  });
});
