import { line } from 'd3-shape';
import React, { type ReactElement } from 'react';
import type { GradePoint, Series } from '../../common/app/series';
import { severityOf } from '../../common/result';
import { formatNumber } from '../app/format';
import { severityColour } from '../app/theme';
import { runsOf } from './runs';
import type { ChartEvents, Reading } from './chart_props';
import { TimeChart } from './time_chart';
import { TooltipRow } from './tooltip';

function readingOf(point: GradePoint | undefined): Reading {
  if (!point) return { details: <span className="dwNote">No result</span> };
  return {
    value: point.grade || undefined,
    details: (
      <>
        <TooltipRow name="Anomaly grade">{point.grade.toFixed(2)}</TooltipRow>
        <TooltipRow name="Confidence">{point.confidence.toFixed(2)}</TooltipRow>
        {point.late_documents !== undefined && (
          <TooltipRow name="Documents that came late">{formatNumber(point.late_documents)}</TooltipRow>
        )}
      </>
    ),
  };
}

/** A bar for each alarm, as high as its grade, under the line of the model's confidence. */
export function GradeChart({
  series,
  ...rest
}: ChartEvents & { series: Series; height: number }): ReactElement {
  const { grades, markers, step_ms: stepMs } = series;
  const points = new Map(grades.map((point) => [point.time, point]));
  const scores = new Map(markers.map(({ time, score }) => [time, score]));
  return (
    <TimeChart
      {...rest}
      label="Anomaly grade and confidence"
      series={series}
      domain={[0, 1]}
      read={(time) => readingOf(points.get(time))}
    >
      {({ x, y, middle }) => {
        const width = Math.max(3, Math.min(14, x(series.from + stepMs) - x(series.from) - 2));
        const confidence = line<GradePoint>(
          (p) => middle(p.time),
          (p) => y(p.confidence),
        );
        return (
          <>
            <path className="dwChart__confidence" d={runsOf(grades, stepMs).map(confidence).join('')} />
            {grades
              .filter(({ grade }) => grade > 0)
              .map(({ time, grade }) => {
                const height = Math.max(3, y(0) - y(grade));
                const fill = severityColour(severityOf(scores.get(time) ?? 0));
                const box = { x: middle(time) - width / 2, y: y(0) - height, width, height };
                return <rect key={time} {...box} rx={1} style={{ fill }} />;
              })}
          </>
        );
      }}
    </TimeChart>
  );
}
