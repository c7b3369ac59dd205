import type { Crossing, Limit, Step } from './projection';

/** When `steps`, of which there is at least one, reach a limit. `last` is the series' latest value, if it has one. */
export function crossingOf(
  steps: readonly Step[],
  intervalMs: number,
  limit: Limit,
  last?: number,
): Crossing {
  const above = limit.direction === 'above';
  const reaches = (value: number): boolean => (above ? value >= limit.value : value <= limit.value);
  const when = (part: 'value' | 'lower' | 'upper'): number | undefined =>
    steps.find((step) => reaches(step[part]))?.time;
  const from = steps[0].time;
  const span = { from, until: steps[steps.length - 1].time + intervalMs };
  if (last !== undefined && reaches(last)) {
    return { outlook: 'reached', expected: from, earliest: from, latest: from, ...span };
  }
  const [expected, earliest] = [when('value'), when(above ? 'upper' : 'lower')];
  const outlook = expected !== undefined ? 'expected' : earliest !== undefined ? 'possible' : 'clear';
  return { outlook, expected, earliest, latest: when(above ? 'lower' : 'upper'), ...span };
}

const OUTLOOKS: ReadonlyArray<Crossing['outlook'] | undefined> = [
  'reached',
  'expected',
  'possible',
  'clear',
  undefined,
];

/** For `sort`: the soonest first, and those without a crossing last. */
export function compareCrossings(a?: Crossing, b?: Crossing): number {
  return (
    OUTLOOKS.indexOf(a?.outlook) - OUTLOOKS.indexOf(b?.outlook) ||
    (a?.expected ?? 0) - (b?.expected ?? 0) ||
    (a?.earliest ?? 0) - (b?.earliest ?? 0)
  );
}
