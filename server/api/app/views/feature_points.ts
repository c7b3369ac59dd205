import type { FeaturePoint } from '../../../../common/app/series';
import { obtain } from '../../../engine/entity';

interface Weighted {
  point: FeaturePoint;
  /** How many results gave a value, and how many an expected one. */
  values: number;
  expectations: number;
}

function either(
  a: number | undefined,
  b: number | undefined,
  both: (a: number, b: number) => number,
): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : both(a, b);
}

/** One point for each feature and step, from points that each stand for some of the step's results. */
export class FeaturePoints {
  private readonly features = new Map<string, Map<number, Weighted>>();

  add(featureId: string, added: FeaturePoint, values: number, expectations: number): void {
    const steps = obtain(this.features, featureId, () => new Map<number, Weighted>());
    const step = steps.get(added.time);
    if (!step) return void steps.set(added.time, { point: added, values, expectations });
    const { point } = step;
    step.values += values;
    step.expectations += expectations;
    point.value += ((added.value - point.value) * values) / step.values;
    point.expected = either(
      point.expected,
      added.expected,
      (a, b) => a + ((b - a) * expectations) / step.expectations,
    );
    point.min = Math.min(point.min, added.min);
    point.max = Math.max(point.max, added.max);
    point.lower = either(point.lower, added.lower, Math.min);
    point.upper = either(point.upper, added.upper, Math.max);
    point.imputed &&= added.imputed;
  }

  /** By feature id, in time order. */
  byFeature(): Map<string, FeaturePoint[]> {
    const inOrder = (steps: Map<number, Weighted>): FeaturePoint[] =>
      [...steps.values()].map(({ point }) => point).sort((a, b) => a.time - b.time);
    return new Map([...this.features].map(([id, steps]) => [id, inOrder(steps)]));
  }
}
