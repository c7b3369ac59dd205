/** How each scorer, and each kind of model that has none, finds an anomaly. By a record's `scorer`. */
const FINDINGS: Record<string, string> = {
  residual: 'A value far from what was expected',
  jump: 'A sudden step from the interval before',
  average: 'A shift that lasted several intervals',
  drift: 'A small change that lasted, such as a slow leak',
  range: 'A value beyond all that the series has had',
  zeros: 'A run of zeros, where there are usually events',
  stuck: 'A value that repeats, in a series that seldom does',
  sequence: 'Values in an order that was never seen',
  regression: 'A feature that parted from those that it moves with',
  joint: 'Many features that moved at once',
  shingle: 'An unusual shape over the last few intervals',
  population: 'A value far from those of the other members',
  presence: 'Something that seldom or never occurs',
  time: 'An event at an unusual time',
  place: 'An event at an unusual place',
};

/** Undefined for results of format 1, which name none. */
export function describeScorer(scorer: string | undefined): string | undefined {
  return scorer !== undefined && Object.hasOwn(FINDINGS, scorer) ? FINDINGS[scorer] : undefined;
}
