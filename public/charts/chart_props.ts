import type { ScaleLinear } from 'd3-scale';
import type { ReactNode } from 'react';
import type { Marker, Series } from '../../common/app/series';
import type { Span } from '../app/time_range';

export type Scale = ScaleLinear<number, number>;

export interface Scales {
  x: Scale;
  y: Scale;
  /** The middle of the step that starts at `time`. */
  middle(time: number): number;
}

/** What a chart says of the step under the crosshair. */
export interface Reading {
  value?: number;
  details: ReactNode;
}

export interface ChartEvents {
  /** A span to shade, such as the selected cell of a heat map. */
  highlight?: Span;
  /** Leaves room for units on the axis, to line up with other charts. */
  wideAxis?: boolean;
  onZoom?(span: Span): void;
  onOpen?(marker: Marker): void;
}

export interface TimeChartProps extends ChartEvents {
  /** Unique among linked charts. */
  label: string;
  series: Series;
  domain: [number, number];
  unit?: string;
  height: number;
  read(time: number): Reading;
  children(scales: Scales): ReactNode;
}
