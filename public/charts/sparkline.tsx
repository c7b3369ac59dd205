import { extent, greatest } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import { line } from 'd3-shape';
import React, { type ReactElement } from 'react';
import type { Sparkline as Data } from '../../common/app/replies';
import { SeverityMark } from '../components/severity';
import { runsOf } from './runs';
import { useWidth } from './size';

const HEIGHT = 32;
const PAD = 6;

export function Sparkline({ data }: { data: Data }): ReactElement {
  const { name, values, scores } = data;
  const [ref, width] = useWidth();
  const [low = 0, high = 0] = extent(values, (value) => value ?? undefined);
  const x = scaleLinear([0, values.length - 1], [PAD, width - PAD]);
  const y = scaleLinear([low, high], [HEIGHT - PAD + 2, PAD]);
  // Joined across empty steps, which a detector with a long interval has between any two results.
  const points = values.flatMap((value, i): Array<[number, number]> =>
    value === null ? [] : [[x(i), y(value)]],
  );
  const anomalous = scores.flatMap((score, time) => (score === null ? [] : [{ score, time }]));
  const marks = runsOf(anomalous, 1).flatMap((run) => greatest(run, ({ score }) => score) ?? []);
  return (
    <div ref={ref} className="dwSparkline">
      {points.length === 0 ? (
        <span className="dwNote">No results</span>
      ) : (
        <svg width={width} height={HEIGHT} role="img">
          <title>{`${name}, last 24 hours`}</title>
          <path className="dwChart__line" d={line()(points) ?? undefined} />
          {marks
            .sort((a, b) => a.score - b.score)
            .map(({ score, time: i }) => (
              <SeverityMark key={i} score={score} x={x(i)} y={y(values[i] ?? low)} scale={0.75} />
            ))}
        </svg>
      )}
    </div>
  );
}
