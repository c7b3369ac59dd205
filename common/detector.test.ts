import fc from 'fast-check';
import { detectorSchema } from './detector';
import { check, parse } from './validation';

const feature = { id: 'f', name: 'events', function: 'count' };
const base = {
  name: 'web',
  source: { indices: ['logs'], time_field: 't' },
  analyses: [{ features: [feature] }],
};
const analysis = (changes) => ({ analyses: [{ features: [feature], ...changes }] });

test('defaults are filled in, and parsing again changes nothing', () => {
  const config = parse(detectorSchema, base);
  expect(config).toMatchObject({
    interval_ms: 600_000,
    model: { shingle_size: 8, warm_up: 128, time_zone: 'UTC' },
  });
  expect(parse(detectorSchema, config)).toEqual(config);
});

test.each([
  [{ name: 'a b' }, 'name', 'only letters'],
  [{ intervall_ms: 1 }, 'intervall_ms', 'is not supported; remove it (supported here: name,'],
  [{ interval_ms: 1500 }, 'interval_ms', 'whole number of seconds'],
  [{ model: { time_zone: 'Mars/Olympus' } }, 'model.time_zone', 'Europe/Berlin'],
  [{ model: { imputation: 'fixed' } }, 'analyses.0.features.0.fill', '"events"'],
  [{ results: { flatten: true } }, 'results.flatten', 'custom result index'],
  [analysis({ features: [{ ...feature, function: 'mean' }] }), 'analyses.0.features.0.field', 'is required'],
  [analysis({ features: [{ ...feature, function: 'rare' }] }), 'analyses.0.by', 'is required'],
  [analysis({ features: [feature, { ...feature, id: 'g' }] }), 'analyses.0.features.1.name', 'used twice'],
  [analysis({ by: 'host', over: 'host' }), 'analyses.0.over', 'twice'],
  [analysis({ by: 'mlcategory' }), 'categorization.field', 'is required'],
  [{ categorization: { field: 'message' } }, 'categorization.field', 'is unused'],
  [analysis({ rules: [{}] }), 'analyses.0.rules.0', 'a scope or a condition'],
  [
    analysis({ rules: [{ scope: [{ field: 'x', filter_id: 'y' }] }] }),
    'analyses.0.rules.0.scope.0.field',
    'not a partition',
  ],
])('%j is refused at %s', (changes, field, problem) => {
  expect(check(detectorSchema, { ...base, ...changes }).problems[0]).toEqual({
    field,
    problem: expect.stringContaining(problem),
  });
});

test('any member replaced by any JSON gives a detector or problems, and never throws', () => {
  const keys = [
    'name',
    'source',
    'analyses',
    'model',
    'results',
    'categorization',
    'influencers',
    'interval_ms',
  ];
  fc.assert(
    fc.property(fc.constantFrom(...keys), fc.jsonValue(), (key, value) => {
      const { value: config, problems } = check(detectorSchema, { ...base, [key]: value });
      expect(config === undefined).toBe(problems.length > 0);
    }),
    { seed: 1, numRuns: 500 },
  );
});
