/** Cuts points in time order wherever a step is missing. */
export function runsOf<P extends { time: number }>(points: P[], stepMs: number): P[][] {
  const runs: P[][] = [];
  points.forEach((point, i) => {
    if (i > 0 && point.time - points[i - 1].time <= stepMs) runs[runs.length - 1].push(point);
    else runs.push([point]);
  });
  return runs;
}
