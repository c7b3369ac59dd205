import { DAY } from '../../../common/duration';
import type { Forest } from '../forest/forest';
import { DriftScorer } from './drift';
import { JointScorer } from './joint';
import { RangeScorer } from './range';
import { RegressionScorer } from './regression';
import { ResidualScorer } from './residual';
import type { Scorer, ScorerSettings } from './scorer';
import { SequenceScorer } from './sequence';
import { ShingleScorer } from './shingle';
import { StuckScorer } from './stuck';
import { ZerosScorer } from './zeros';

export interface ScorerKind {
  /** It must exceed its usual peak by this factor more than the first. */
  cost: number;
  /** Its cost is multiplied by the number of features to this power. */
  crowding: number;
  /** From -5, for this interval alone, to 5, only together with those before it. */
  impact: number;
  /** It has one statistic for all features. */
  whole?: true;
  /** It needs several features. */
  several?: true;
  /** Its statistic is a rise or a fall of the feature. */
  sided?: true;
  /** What it finds is an outage, which for this long is an anomaly and is kept out of the level. */
  outageMs?: number;
  /** It looks back over the shingle, and would find the last anomaly again. */
  echoes?: true;
  create(settings: ScorerSettings, forest: Forest): Scorer;
}

/** Each further feature is one more chance of a lone spike. */
const SIDED = { cost: 1, crowding: 0.2, sided: true } as const;

/** They run in this order, and of equally strong ones the first is named. The first two are needed by the others. */
export const SCORERS = {
  residual: { ...SIDED, impact: -5, create: () => new ResidualScorer('error') },
  jump: { ...SIDED, impact: -5, create: () => new ResidualScorer('jump') },
  average: {
    ...SIDED,
    cost: 1.3,
    crowding: 0.35,
    impact: 2,
    create: (s) => new DriftScorer(s, { span: 8, reach: 2 }),
  },
  drift: {
    ...SIDED,
    cost: 1.2,
    crowding: 0.35,
    impact: 5,
    create: (s) => new DriftScorer(s, { span: 48, reach: 2 }),
  },
  range: { ...SIDED, cost: 0.75, impact: 0, create: (s) => new RangeScorer(s, { margin: 0.05, width: 3 }) },
  zeros: { ...SIDED, outageMs: 3 * DAY, impact: 0, create: (s) => new ZerosScorer(s, { floor: 2.1 }) },
  stuck: {
    cost: 1,
    crowding: 0.2,
    outageMs: DAY,
    impact: 5,
    create: (s) => new StuckScorer(s, { floor: 5 }),
  },
  sequence: {
    cost: 1,
    crowding: 0.2,
    echoes: true,
    impact: 5,
    create: (s) => new SequenceScorer(s, { floor: 6 }),
  },
  regression: {
    cost: 1.3,
    crowding: 0.35,
    several: true,
    impact: -5,
    create: (s) => new RegressionScorer(s),
  },
  joint: {
    cost: 1,
    crowding: -0.12,
    whole: true,
    several: true,
    impact: -5,
    create: () => new JointScorer({ most: 3, floor: 0.44 }),
  },
  shingle: {
    cost: 1.9,
    crowding: 0.2,
    whole: true,
    echoes: true,
    impact: 5,
    create: (s, forest) => new ShingleScorer(s, forest),
  },
} satisfies Record<string, ScorerKind>;

export type ScorerName = keyof typeof SCORERS;
export type ScorerTable = Partial<Record<ScorerName, ScorerKind>>;
