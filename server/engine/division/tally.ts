/** What spans entities is worked out from the partitions' tallies, by the code that an undivided detector uses. */
import type { DetectorConfig } from '../../../common/detector';
import type { IntervalResult, SeriesResult } from '../../../common/result';
import type { Unscored } from '../../../common/run';
import { compareText, obtain } from '../entity';
import { agreed } from '../functions/exact_sum';
import { judged, unscoredIn, type Round } from '../round';
import { chancesIn, scoredInterval } from '../scores/interval';
import type { NormalizationState } from '../scores/normalize';
import type { Ledger } from '../state/checkpoint';

/** The part of the ledger that covers all partitions. */
export type Totals = Omit<Ledger, 'cursor' | 'tick' | 'share'>;

/** One partition's share of one interval. */
export interface Tally {
  time: number;
  events: number;
  scheduled: string[];
  tests: number;
  /** For each influencer, the tests of those of its values that some partition may name. */
  testsByValue: Array<[field: string, Array<[value: string, tests: number]>]>;
  /** The unusual ones, whose scores depend on all partitions. Of an open interval, all. */
  series: SeriesResult[];
  leftOut: number;
  unscored?: Unscored;
}

/** `dividedBy` is the field whose values no two partitions share. */
export function tallyOf(config: DetectorConfig, round: Round, dividedBy: string): Tally {
  const { time, events, scheduled, tasks, series } = judged(round);
  const unusual = series.filter(({ record }) => record);
  const { tests, testsOf } = chancesIn(tasks);
  const named = new Set(
    unusual
      .flatMap(({ record }) => record?.influencers ?? [])
      .flatMap(({ field, values }) => (field === dividedBy ? values : [])),
  );
  return {
    ...{ time, events, scheduled, tests },
    testsByValue: [...new Set(config.influencers)].map((field) => [
      field,
      [...testsOf(field, field === dividedBy ? named : undefined)],
    ]),
    series: round.analyses[0].turn.interim ? series : unusual,
    leftOut: round.leftOut,
    unscored: unscoredIn(round),
  };
}

const sum = (tallies: Tally[], name: 'events' | 'tests' | 'leftOut'): number =>
  tallies.reduce((total, tally) => total + tally[name], 0);

function resultOf(
  config: DetectorConfig,
  tallies: Tally[],
  normalization: NormalizationState,
): IntervalResult {
  const [{ time, scheduled }] = tallies;
  const testsOf = (field: string, only?: { has(value: string): boolean }): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const { testsByValue } of tallies) {
      for (const [value, tests] of testsByValue.find(([name]) => name === field)?.[1] ?? [])
        if (only?.has(value) !== false) counts.set(value, (counts.get(value) ?? 0) + tests);
    }
    return counts;
  };
  return scoredInterval(
    config,
    {
      time,
      scheduled,
      events: agreed(sum(tallies, 'events')),
      series: tallies.flatMap(({ series }) => series),
    },
    { tests: sum(tallies, 'tests'), testsOf },
    normalization,
  );
}

function byInterval(tallies: Tally[]): Tally[][] {
  const intervals = new Map<number, Tally[]>();
  for (const tally of tallies) obtain(intervals, tally.time, () => []).push(tally);
  return [...intervals.values()].sort(([a], [b]) => a.time - b.time);
}

/** The buckets, influencers and unusual results of closed intervals. It brings `totals` up to date. */
export function finalResults(config: DetectorConfig, tallies: Tally[], totals: Totals): IntervalResult[] {
  return byInterval(tallies).map((interval) => {
    const leftOut = sum(interval, 'leftOut');
    const [unscored] = interval
      .flatMap((tally) => tally.unscored ?? [])
      .sort((a, b) => compareText(a.problem, b.problem));
    if (sum(interval, 'events') > 0)
      [totals.lastDataTime, totals.leftOut, totals.unscored] = [interval[0].time, leftOut, unscored];
    if (leftOut > 0) totals.leftShort++;
    return resultOf(config, interval, totals.normalization);
  });
}

export function interimResults(config: DetectorConfig, tallies: Tally[], totals: Totals): IntervalResult[] {
  return byInterval(tallies).map((interval) =>
    resultOf(config, interval, { ...totals.normalization, pending: [] }),
  );
}
