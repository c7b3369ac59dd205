/** What the generated estates share: rhythms, heavy tails and deployments. */
import type { TimeRange } from '../../common/advice';
import { DAY, HOUR, MINUTE } from '../../common/duration';
import type { Random } from '../../server/engine/random';

export type Document = Record<string, string | number>;

export interface Request extends TimeRange {
  documents: number;
  seed: number;
  /** When the estate's own fault strikes. Without it, all is well. */
  fault?: TimeRange;
}

export interface Estate {
  /** Fields that it leaves out are mapped dynamically. */
  mapping: Record<string, string | object>;
  /** Values of which the fault's incident must name one, as a cause or an entity. */
  blamed: string[];
  documents(request: Request): Iterable<Document>;
}

export const isDuring = (time: number, range: TimeRange | undefined): boolean =>
  range !== undefined && time >= range.start && time < range.end;

export const logNormal = (random: Random, median: number, sigma: number): number =>
  median * Math.exp(sigma * random.normal());

export const pareto = (random: Random, least: number, alpha: number): number =>
  least / random.next() ** (1 / alpha);

/** Draws positions, the nth of them 1 / n^power times as often as the first. */
export function zipf(random: Random, count: number, power: number): () => number {
  let total = 0;
  const edges = Array.from({ length: count }, (_, i) => (total += (i + 1) ** -power));
  return () => {
    const point = random.next() * total;
    return edges.findIndex((edge) => edge >= point);
  };
}

/** Around 1. `swing` is the day's, and `weekend` what is left of it on Saturday and Sunday. */
export function rhythm(swing: number, weekend: number): (time: number) => number {
  return (time) => {
    const day = Math.max(0, 1 + swing * Math.cos(2 * Math.PI * (time / DAY - 14 / 24)));
    const isOff = [0, 6].includes(new Date(time - 2 * HOUR).getUTCDay());
    return 0.05 + day * (isOff ? weekend : 1);
  };
}

/** Times at a rate that follows `shape`, and wanders around it by `wander` over about an hour. */
export function* arrivals(
  random: Random,
  { start, end }: TimeRange,
  count: number,
  shape: (time: number) => number,
  wander: number,
): Generator<number> {
  const minutes = Array.from({ length: Math.ceil((end - start) / MINUTE) }, (_, i) => start + i * MINUTE);
  const scale = count / minutes.reduce((sum, minute) => sum + shape(minute), 0);
  let drift = 0;
  for (const minute of minutes) {
    drift = 0.98 * drift + 0.2 * wander * random.normal();
    const gap = MINUTE / (scale * shape(minute) * Math.exp(drift));
    for (let time = minute; (time -= gap * Math.log(random.next())) < Math.min(minute + MINUTE, end);)
      yield Math.floor(time);
  }
}

/** When each of some services is deployed: about every four days. */
export function deployments(random: Random, services: number, { start, end }: TimeRange): number[][] {
  return Array.from({ length: services }, () => {
    const times: number[] = [];
    for (let time = start; (time -= 4 * DAY * Math.log(random.next())) < end;) times.push(Math.floor(time));
    return times;
  });
}

export const versionAt = (deployed: number[], time: number): string =>
  `1.${deployed.filter((each) => each <= time).length}.0`;
