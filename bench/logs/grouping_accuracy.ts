function tally<T>(values: T[]): Map<T, number> {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** The share of lines whose category holds exactly the lines of their labelled event. */
export function groupingAccuracy(events: string[], ids: number[]): number {
  const pairs = events.map((event, i) => `${ids[i]} ${event}`);
  const [byEvent, byId, byPair] = [tally(events), tally(ids), tally(pairs)];
  const right = pairs.filter(
    (pair, i) => byPair.get(pair) === byEvent.get(events[i]) && byPair.get(pair) === byId.get(ids[i]),
  );
  return right.length / events.length;
}
