import React, { type ReactElement, type ReactNode } from 'react';
import type { FeatureSeries, Series } from '../../common/app/series';
import { Disclosure } from '../components/disclosure';
import { FeatureChart, learningPoints } from './feature_chart';
import { GradeChart } from './grade_chart';
import { Linked } from './linked';
import { runsOf } from './runs';
import type { ChartEvents } from './chart_props';

interface Props extends ChartEvents {
  series: Series;
  /** Of each feature's chart. */
  height?: number;
  /** Offers the chart of grade and confidence. */
  grades?: boolean;
}

const KEYS = {
  line: 'Actual',
  learning: 'Still learning',
  spread: 'Lowest to highest',
  band: 'Expected range',
  imputed: 'Imputed',
  gap: 'No data',
  stem: 'From typical to actual',
  grade: 'Grade',
  confidence: 'Confidence',
};

type Key = keyof typeof KEYS;

function keysOf(feature: FeatureSeries, stepMs: number): Key[] {
  const { points, sparse } = feature;
  if (sparse) return ['stem'];
  const drawn: Array<[Key, boolean]> = [
    ['line', learningPoints(feature) < points.length],
    ['learning', learningPoints(feature) > 0],
    ['spread', points.some(({ min, max }) => min < max)],
    ['band', points.some(({ upper }) => upper !== undefined)],
    ['imputed', points.some(({ imputed }) => imputed)],
    ['gap', runsOf(points, stepMs).length > 1],
  ];
  return drawn.filter(([, shown]) => shown).map(([key]) => key);
}

function Figure({
  title,
  keys,
  children,
}: {
  title?: string;
  keys: Key[];
  children: ReactNode;
}): ReactElement {
  return (
    <figure className="dwFigure">
      <figcaption className="dwFigure__caption">
        <span className="dwFigure__title dwClip" title={title}>
          {title}
        </span>
        <span className="dwLegend">
          {keys.map((key) => (
            <span key={key} className="dwLegend__item">
              <span className={`dwKey dwKey--${key}`} />
              {KEYS[key]}
            </span>
          ))}
        </span>
      </figcaption>
      {children}
    </figure>
  );
}

/** A chart for each feature, all with one crosshair and one brush. */
export function SeriesCharts({ series, height = 160, grades, ...events }: Props): ReactElement {
  return (
    <Linked>
      {series.features.map((feature) => (
        <Figure key={feature.id} title={feature.name} keys={keysOf(feature, series.step_ms)}>
          <FeatureChart series={series} feature={feature} height={height} {...events} />
        </Figure>
      ))}
      {grades && (
        <Disclosure title="Anomaly grade and confidence">
          <Figure keys={['grade', 'confidence']}>
            <GradeChart series={series} height={104} {...events} />
          </Figure>
        </Disclosure>
      )}
    </Linked>
  );
}

export function hasPoints({ features }: Series): boolean {
  return features.some(({ points }) => points.length > 0);
}
