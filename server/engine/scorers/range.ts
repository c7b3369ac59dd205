import { DAY } from '../../../common/duration';
import { blameBaseline, type Interval, MEMORY, type Scorer, type ScorerSettings } from './scorer';

/** A value joins the known range after one or two times this many intervals, so that a climb does not excuse itself. */
const LAG = 16;

/** The lowest and the highest value. */
type Span = [low: number, high: number];

/**
 * The distance from the baseline of a value beyond all that the series has known, by `margin` of its range. It
 * counts only where the range is over `width` usual peaks wide: that of plain noise says nothing new.
 */
export class RangeScorer implements Scorer {
  readonly state;
  /** A range is known after a day, and no sooner than an error's usual peak. */
  private readonly least: number;

  constructor(
    { features, intervalMs }: ScorerSettings,
    private readonly parameters: { margin: number; width: number },
  ) {
    const spans = (): Span[] => features.map(() => [Infinity, -Infinity]);
    this.state = { count: 0, known: spans(), waiting: spans(), latest: spans() };
    this.least = Math.max(DAY / intervalMs, 16 * LAG);
  }

  measure({ residuals, peaks }: Interval, f: number): number {
    const known = this.state.known[f];
    const width = known[1] - known[0];
    if (this.state.count < this.least || !(width > this.parameters.width * peaks[f])) return 0;
    const { baseline, offset, precision } = residuals[f];
    // An average of a few events leaves the range by chance.
    const value = baseline + precision * (residuals[f].value - baseline);
    return (offset > 0 ? value - known[1] : known[0] - value) > this.parameters.margin * width + peaks[f] / 4
      ? offset
      : 0;
  }

  floor({ peaks }: Interval, f: number): number {
    return peaks[f];
  }

  blame = blameBaseline;

  learn({ residuals }: Interval): void {
    const { state } = this;
    for (let f = 0; f < residuals.length; f++) {
      const { value } = residuals[f];
      if (value < state.latest[f][0]) state.latest[f][0] = value;
      if (value > state.latest[f][1]) state.latest[f][1] = value;
    }
    if (++state.count % LAG !== 0) return;
    state.known = state.known.map(([low, high], f) => {
      // Old extremes fade.
      const fading = high > low ? (LAG * (high - low)) / (16 * MEMORY) : 0;
      return [Math.min(low + fading, state.waiting[f][0]), Math.max(high - fading, state.waiting[f][1])];
    });
    state.waiting = state.latest;
    state.latest = residuals.map(() => [Infinity, -Infinity]);
  }
}
