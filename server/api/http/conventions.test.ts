import fc from 'fast-check';
import YAML from 'yaml';
import { InputError } from '../../../common/errors';
import { parseBody } from './body';
import { filterPaths } from './filter_path';
import { splitOptions } from './options';
import { render } from './render';

const rendered = (body, query) => render(body, splitOptions(query).options).text;
const json = (body, query) => JSON.parse(rendered(body, query));

describe('options', () => {
  test('a bare flag is true, and only four spellings are false', () => {
    for (const pretty of ['', 'true', '1', 'yes', 'anything'])
      expect(rendered({ a: 1 }, { pretty })).toBe('{\n  "a": 1\n}\n');
    for (const pretty of ['false', '0', 'no', 'OFF']) expect(rendered({ a: 1 }, { pretty })).toBe('{"a":1}');
  });

  test("the route's own parameters are left for it", () => {
    expect(splitOptions({ pretty: '', size: '3', constructor: 'x' }).query).toEqual({
      size: '3',
      constructor: 'x',
    });
  });

  test('JSONP and unknown formats are refused by name', () => {
    expect(() => splitOptions({ callback: 'f' })).toThrow(/^callback: JSONP/);
    expect(() => splitOptions({ format: 'cbor' })).toThrow('format: must be one of json, yaml');
  });
});

describe('rendering', () => {
  test('YAML holds what JSON holds', () => {
    fc.assert(
      fc.property(
        fc.dictionary(
          fc.string().filter((key) => key !== '<<'),
          fc.oneof(fc.string(), fc.integer(), fc.boolean()),
        ),
        (body) => {
          expect(YAML.parse(rendered(body, { format: 'yaml' }))).toEqual({ ...body });
        },
      ),
      { seed: 1 },
    );
  });

  test('human adds readable forms and keeps the numbers', () => {
    const body = { model_size_in_bytes: 1536, total_search_time_ms: 90_000, create_time: 0, model_bytes: 10 };
    expect(json(body, { human: 'true' })).toEqual({
      ...body,
      model_size: '1.5kb',
      total_search_time: '90s',
      create_time_string: '1970-01-01T00:00:00.000Z',
      model_bytes_string: '10b',
    });
  });

  test("camelCase leaves documents and users' queries alone", () => {
    const body = {
      _seq_no: 1,
      timed_out: false,
      filter_query: { match_all: {} },
      hits: [{ _source: { a_b: 1 } }],
    };
    expect(json(body, { case: 'camelCase' })).toEqual({
      _seqNo: 1,
      timedOut: false,
      filterQuery: { match_all: {} },
      hits: [{ _source: { a_b: 1 } }],
    });
  });

  test('flat_settings joins the keys of settings only', () => {
    const body = { custom_settings: { a: { b: 1 }, c: [2] }, other: { a: { b: 1 } } };
    expect(json(body, { flat_settings: 'true' })).toEqual({ ...body, custom_settings: { 'a.b': 1, c: [2] } });
  });

  test('filter_path keeps, drops and takes wildcards', () => {
    const body = { took: 1, hits: { total: 2, hits: [{ _id: 'a', _source: { x: 1 } }, { _id: 'b' }] } };
    expect(filterPaths(body, ['hits.hits._id'])).toEqual({ hits: { hits: [{ _id: 'a' }, { _id: 'b' }] } });
    expect(filterPaths(body, ['**.x', 't*'])).toEqual({ took: 1, hits: { hits: [{ _source: { x: 1 } }] } });
    expect(filterPaths(body, ['-hits.hits'])).toEqual({ took: 1, hits: { total: 2 } });
    expect(filterPaths(body, ['nothing'])).toEqual({});
  });
});

describe('bodies', () => {
  const body = (text, type = 'application/json') => parseBody(Buffer.from(text), type);

  test('JSON, YAML, a byte-order mark and nothing at all', () => {
    expect(body('\uFEFF{"a":1}')).toEqual({ a: 1 });
    expect(body('a: 1', 'application/yaml')).toEqual({ a: 1 });
    expect(body(' ')).toEqual({});
  });

  test('deep nesting is refused with the limit', () => {
    expect(() => body('['.repeat(200_000) + ']'.repeat(200_000))).toThrow('more than 50 levels');
    expect(() => body('&a [*a]', 'application/yaml')).toThrow(InputError);
  });

  test('any text gives a value or an InputError', () => {
    fc.assert(
      fc.property(
        fc.string({ unit: fc.constantFrom(...'{}[]":,a1 \n-&*!|') }),
        fc.constantFrom('json', 'yaml'),
        (text, type) => {
          try {
            expect(body(text, type)).toBeDefined();
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
        },
      ),
      { seed: 2, numRuns: 500 },
    );
  });
});
