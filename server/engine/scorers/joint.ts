import type { Interval, Scorer } from './scorer';

/** Many features that move at once: real incidents move many, and noise moves one. It is the mean size of their jumps. */
export class JointScorer implements Scorer {
  readonly state = {};

  /** No feature counts for more than `most` of its usual peaks. */
  constructor(private readonly parameters: { most: number; floor: number }) {}

  measure({ jumps }: Interval): number {
    let sum = 0;
    for (const jump of jumps) sum += Math.min(jump, this.parameters.most);
    return sum / jumps.length;
  }

  /** The mean of independent jumps is so steady that its own peaks would leave no margin. */
  floor({ jumps }: Interval): number {
    return this.parameters.floor * (1 + 1 / Math.sqrt(jumps.length));
  }

  learn(): void {}
}
