import { analysisSchema } from '../../../../common/analysis';
import { ruleIgnoring } from './drafts';

const feature = (name: string, more: object = {}) => ({ id: name, name, function: 'count', ...more });
const draft = (analysis: object, entity: Record<string, string>, record: object) =>
  ruleIgnoring(
    {
      entity: Object.entries(entity).map(([name, value]) => ({ name, value })),
      peak: { record: { feature_id: 'a', ...record } } as any,
    },
    analysisSchema.parse(analysis),
  );

test('covers the same entity, feature and side, a quarter further', () => {
  const rule = draft(
    { features: [feature('a'), feature('b')], partition: ['host'] },
    { host: 'db' },
    { actual: [412], typical: [100] },
  );
  expect(rule.scope).toMatchObject([{ field: 'host', filter_type: 'include', items: ['db'] }]);
  expect(rule.conditions).toEqual([{ feature_id: 'a', applies_to: 'excess', operator: 'lte', value: 390 }]);
  expect(draft({ features: [feature('a')] }, {}, { actual: [0.01], typical: [0.04] }).conditions).toEqual([
    { applies_to: 'shortfall', operator: 'lte', value: 0.038 },
  ]);
});

test('a rare value is ignored by name, also as the cause of a member', () => {
  const analysis = { features: [feature('a', { function: 'rare' })], by: 'command', over: 'user' };
  const causes = [{ entity: [{ name: 'command', value: 'nmap' }] }];
  expect(draft(analysis, { user: 'eve' }, { actual: [1], typical: [0], causes })).toMatchObject({
    scope: [
      { field: 'command', items: ['nmap'] },
      { field: 'user', items: ['eve'] },
    ],
    conditions: [],
  });
});

test('an odd time is ignored for an hour either way', () => {
  const { conditions } = draft(
    { features: [feature('a', { function: 'time_of_day' })] },
    {},
    { actual: [10_800], typical: [50_000] },
  );
  expect(conditions.map(({ operator, value }) => [operator, value])).toEqual([
    ['gte', 7200],
    ['lte', 14_400],
  ]);
});
