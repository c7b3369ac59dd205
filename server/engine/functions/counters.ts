import type { Unscored } from '../../../common/run';
import { formatWhole } from '../../../common/wording';
import type { Cell } from '../buckets/cell';
import type { Turn } from '../models/model';
import type { Plan } from '../plan';
import type { ByteReader, ByteWriter } from '../state/bytes';
import { follow, lapsesAt, newCounter, type Counter } from './counter';
import { Readings } from './readings';

const MOST_COUNTERS = 10_000;
const COUNTER_BYTES = 250;
/** A counter's next reading is late once this many of its steps have passed. */
const LATE = 1.5;
/** In the order that they are stored in. */
const STORED = ['time', 'value', 'step', 'increase', 'unrest', 'peakTime', 'peak'] as const;

/** Each problem follows the name of the field. */
const RESTLESS: Unscored = {
  problem: 'falls again and again, so it is not one counter, and is not scored.',
  remedy:
    'If it is several, split by the field that tells them apart, or make that an influencer to add them up.',
};
const TOO_MANY: Unscored = {
  problem: `has more than ${formatWhole(MOST_COUNTERS)} counters in one series, and is not scored.`,
  remedy:
    "Each combination of the influencers' values is a counter, so remove the influencers that do not name one.",
};

type Known = Map<string, Counter>;

function readKnown(reader: ByteReader): Known {
  const counter = (): Counter =>
    Object.assign(newCounter([0, 0]), Object.fromEntries(STORED.map((name) => [name, reader.f64()])));
  return new Map(Array.from({ length: reader.uint() }, () => [reader.string(), counter()]));
}

/** Each counter's increase in the interval that starts at `time`, or why there is none. Moves `known` on. */
function increasesOf(
  known: Known,
  tally: Readings,
  time: number,
  intervalMs: number,
): Map<string, number> | Unscored {
  const increases = new Map<string, number>();
  let restless = false;
  for (const [key, readings] of tally.byCounter) {
    readings.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    const counter = known.get(key) ?? newCounter(readings[0]);
    known.set(key, counter);
    const increase = follow(counter, readings, intervalMs);
    if (increase === 'restless') restless = true;
    else if (!Number.isNaN(increase)) increases.set(key, increase);
  }
  const measured = increases.size > 0;
  for (const [key, counter] of known) {
    // A counter that has restarted, or is between two readings, must not look like a dip in the total.
    const present = tally.byCounter.has(key) || counter.time + LATE * counter.step > time + intervalMs;
    if (measured && present && counter.increase >= 0 && !increases.has(key))
      increases.set(key, counter.increase);
    if (lapsesAt(counter, intervalMs) < time) known.delete(key);
  }
  if (known.size > MOST_COUNTERS) {
    known.clear();
    return TOO_MANY;
  }
  return restless ? RESTLESS : increases;
}

/** What a series remembers of its counters, for the features whose function is `rate`. */
export class Counters {
  /** By the feature's position among the enabled ones. */
  private readonly known = new Map<number, Known>();

  /** Reads nothing for an analysis without such a feature. */
  constructor(plan: Plan, reader?: ByteReader) {
    for (const { feature, tally } of plan.measures)
      if (feature.function === 'rate') this.known.set(tally, reader ? readKnown(reader) : new Map());
  }

  get bytes(): number {
    let counters = 0;
    for (const { size } of this.known.values()) counters += size;
    return counters * COUNTER_BYTES;
  }

  /**
   * Gives the rates of a cell and of its parts their values, and remembers the readings unless `interim`.
   * Returns why a rate that has readings got no value.
   */
  settle(turn: Turn, cell: Cell): string | undefined {
    const { plan, time, interim } = turn;
    let problem: string | undefined;
    for (const [t, kept] of this.known) {
      const whole = cell.tallies[t];
      if (!(whole instanceof Readings) || whole.byCounter.size === 0) continue;
      const known = interim ? new Map([...kept].map(([key, counter]) => [key, { ...counter }])) : kept;
      const increases = increasesOf(known, whole, time, plan.config.interval_ms);
      const field = plan.measures.find(({ tally }) => tally === t)?.feature.field;
      if ('remedy' in increases) {
        const unscored = { ...increases, problem: `${field} ${increases.problem}` };
        (turn.unscored ??= []).push(unscored);
        problem = `${unscored.problem} ${unscored.remedy}`;
        continue;
      }
      if (increases.size === 0)
        problem ??= `The increase of ${field} is not known at its first reading, a restart or the end of a gap.`;
      whole.increases = increases;
      for (const part of cell.parts.flatMap((parts) => [...parts.values()])) {
        const own = part.tallies[t];
        if (own instanceof Readings)
          own.increases = new Map([...own.byCounter.keys()].map((key) => [key, increases.get(key) ?? 0]));
      }
    }
    return problem;
  }

  save(writer: ByteWriter): void {
    for (const known of this.known.values()) {
      writer.uint(known.size);
      for (const [key, counter] of known) {
        writer.string(key);
        for (const name of STORED) writer.f64(counter[name]);
      }
    }
  }
}
