import { greatest } from 'd3-array';

/** Cuts points in time order wherever a step is missing. */
export function runsOf<P extends { time: number }>(points: P[], stepMs: number): P[][] {
  const runs: P[][] = [];
  points.forEach((point, i) => {
    if (i > 0 && point.time - points[i - 1].time <= stepMs) runs[runs.length - 1].push(point);
    else runs.push([point]);
  });
  return runs;
}

/** The worst of each run. Full marks on all would cover each other. */
export function peaksOf<P extends { time: number; score: number }>(points: P[], stepMs: number): P[] {
  return runsOf(points, stepMs).flatMap((run) => greatest(run, ({ score }) => score) ?? []);
}
