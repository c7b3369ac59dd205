import type { Forest } from '../forest/forest';
import type { TailParameters } from '../scores/parameters';
import { Tail } from '../scores/tail';
import { type Interval, isWatched, type Residual, type Scorer, type ScorerSettings } from './scorer';
import type { ScorerKind, ScorerName, ScorerTable } from './table';

/** One statistic, with the record of its peaks. */
export interface Channel {
  name: ScorerName;
  kind: ScorerKind;
  scorer: Scorer;
  /** 0 for a scorer of the whole series. */
  feature: number;
  tail: Tail;
  cost: number;
}

/** What the scorers make of one interval. These lists have an entry for each channel. */
export interface Evidence extends Interval {
  /** The size of the statistic; 0 on a side that is not watched. */
  sizes: number[];
  /** That as a multiple of its usual peak, after its costs. */
  strengths: number[];
}

const ZEROS: number[][] = [];

/** A copy is quicker than a list that grows. The -0 makes it one of unboxed doubles. */
function zerosOf(length: number): number[] {
  return (ZEROS[length] ??= Array.from({ length }, () => -0).fill(0)).slice();
}

/** All scorers of a series, each statistic weighed against its own tail. */
export class Panel {
  readonly channels: Channel[] = [];
  readonly scorers = new Map<ScorerName, Scorer>();
  private readonly caution: number;

  constructor(
    private readonly settings: ScorerSettings,
    forest: Forest,
    table: ScorerTable,
    private readonly tails: TailParameters,
  ) {
    const { length } = settings.features;
    this.caution = tails.caution * Math.log10(length);
    for (const [name, kind] of Object.entries(table) as Array<[ScorerName, ScorerKind]>) {
      if (kind.several && length === 1) continue;
      const scorer = kind.create(settings, forest);
      const cost = kind.cost * length ** kind.crowding;
      this.scorers.set(name, scorer);
      for (let feature = 0; feature < (kind.whole ? 1 : length); feature++) {
        this.channels.push({ name, kind, scorer, feature, cost, tail: new Tail(settings.intervalMs, tails) });
      }
    }
  }

  get state(): object {
    const tailsOf = (name: ScorerName): object =>
      Object.fromEntries(this.channels.filter((c) => c.name === name).map((c) => [c.feature, c.tail.state]));
    return Object.fromEntries(
      [...this.scorers].map(([name, { state }]) => [name, { state, tails: tailsOf(name) }]),
    );
  }

  /** Learns nothing. */
  weigh(turn: number, residuals: Residual[]): Evidence {
    const { channels, settings } = this;
    const evidence: Evidence = {
      turn,
      residuals,
      peaks: zerosOf(residuals.length),
      jumps: zerosOf(residuals.length),
      sizes: zerosOf(channels.length),
      strengths: zerosOf(channels.length),
    };
    for (let c = 0; c < channels.length; c++) {
      const { name, kind, scorer, feature, tail, cost } = channels[c];
      const statistic = scorer.measure(evidence, feature);
      const size =
        !kind.sided || isWatched(settings.features[feature].direction, statistic) ? Math.abs(statistic) : 0;
      // Most scorers find nothing most of the time.
      if (size === 0 && name !== 'residual' && name !== 'jump') continue;
      evidence.sizes[c] = size;
      const peak = Math.max(tail.state.usual, scorer.floor(evidence, feature));
      if (name === 'residual') evidence.peaks[feature] = peak;
      if (name === 'jump') evidence.jumps[feature] = size / peak;
      let strength = tail.isKnown ? size / peak / cost : 0;
      if (strength > 0 && !kind.whole && !kind.outageMs) {
        strength /= tail.costOver(peak, this.caution);
        if (statistic > 0) strength /= this.skewOf(residuals[feature], evidence.peaks[feature]);
      }
      evidence.strengths[c] = strength > 1 ? tail.discounted(strength, size) : strength;
    }
    return evidence;
  }

  /** `resting` features teach their tails nothing. */
  learn(evidence: Evidence, resting: boolean[]): void {
    const { channels } = this;
    const all = !resting.includes(false);
    for (let c = 0; c < channels.length; c++) {
      const { kind, feature, tail } = channels[c];
      if (!(kind.whole ? all : resting[feature])) tail.learn(evidence.sizes[c]);
    }
    for (const scorer of this.scorers.values()) scorer.learn(evidence);
  }

  /** After a feature's level has changed. If it has begun `anew`, its past peaks say nothing either. */
  restart(feature: number, anew: boolean): void {
    for (const each of anew ? this.channels : []) if (each.feature === feature) each.tail.forget();
    for (const scorer of this.scorers.values()) scorer.restart?.(feature);
  }

  /** Where usual peaks dwarf the level of a positive series, its noise multiplies, and rises have a longer tail. */
  private skewOf({ positive, baseline }: Residual, peak: number): number {
    const square = (peak / (peak + baseline)) ** 2;
    return positive ? 1 + this.tails.skew * square * square : 1;
  }
}
