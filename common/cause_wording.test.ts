import { describeExplanation, describeLeftOut, formatShare } from './cause_wording';
import { liesWithin, unexplained, whereKey, type Explanation } from './causes';

const even: Explanation = { ...unexplained(''), verdict: 'spread_evenly', fields: ['zone', 'version'] };

test('words causes, symptoms and their absence', () => {
  const where = { zone: 'b', version: '2.4.1' };
  expect(
    describeExplanation({
      ...even,
      verdict: 'located',
      share_of: 'total',
      causes: [{ where, share: 0.28, usual_share: 0.0625, explains: 0.96, documents: 108 }],
      symptoms: [{ field: 'status', value: '503', share: 0.6, usual_share: 0, documents: 65 }],
    }),
  ).toBe(
    'Where: zone b and version 2.4.1 together explain 96% of the change (28% of the total, usually 6.3%). ' +
      'Seen there: status 503 in 60% of the documents, usually none.',
  );
  expect(describeExplanation(even)).toBe('The change is spread evenly over the 2 fields searched.');
  expect(describeExplanation(unexplained('it is so'))).toBe('The place is not known: it is so.');
  expect(describeLeftOut([{ field: 'body', reason: 'not_groupable' }])).toBe(
    'Left out: body (cannot be grouped).',
  );
});

test('rounds no share to none or all', () => {
  expect([0, 0.0004, 0.996, 0.9999, 1].map(formatShare)).toEqual(['0%', '<0.1%', '99.6%', '>99.9%', '100%']);
});

test('compares places whatever the order of their fields', () => {
  expect(whereKey({ a: '1', b: '2' })).toBe(whereKey({ b: '2', a: '1' }));
  expect(liesWithin({ a: '1', b: '2' }, { b: '2' })).toBe(true);
  expect(liesWithin({ b: '2' }, { a: '1', b: '2' })).toBe(false);
});
