import fc from 'fast-check';
import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { periodsOf } from './periods';

const history = { intervalMs: MINUTE, timeZone: 'UTC', earliest: 0 };

test('earlier days are taken at the same time on the wall clock', () => {
  // Berlin's clocks went forward the night before.
  const start = Date.UTC(2025, 2, 30, 10);
  const periods = periodsOf({ start, end: start + HOUR }, { ...history, timeZone: 'Europe/Berlin' });
  expect(periods.filter(({ kind }) => kind === 'seasonal').map((period) => start - period.start)).toEqual(
    [1, 2, 3, 7].map((days) => days * DAY - HOUR),
  );
});

test('a short history is cut into shorter periods', () => {
  const [, ...others] = periodsOf({ start: HOUR, end: 3 * HOUR }, history);
  expect(others.map(({ start, end }) => (end - start) / MINUTE)).toEqual([15, 15, 15, 15]);
});

test('periods lie between the first document and the incident, apart from each other and from earlier incidents', () => {
  const span = fc
    .tuple(fc.nat(20_000), fc.integer({ min: 1, max: 3000 }))
    .map(([start, length]) => ({ start: start * MINUTE, end: (start + length) * MINUTE }));
  const property = fc.property(span, fc.array(span, { maxLength: 5 }), (incident, avoid) => {
    const [, ...others] = periodsOf(incident, { ...history, avoid });
    for (const period of others) {
      expect(period.start >= 0 && period.start < period.end && period.end <= incident.start).toBe(true);
      const clashes = [...others, ...avoid].filter(
        ({ start, end }) => start < period.end && period.start < end,
      );
      expect(clashes).toEqual([period]);
    }
  });
  fc.assert(property, { seed: 1 });
});
