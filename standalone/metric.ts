/** What the board's metric chart and the routes behind it exchange. */

export const AGGREGATIONS = {
  count: 'Count',
  avg: 'Average',
  sum: 'Sum',
  min: 'Minimum',
  max: 'Maximum',
} as const;

export interface Metric {
  index: string;
  timeField: string;
  aggregation: keyof typeof AGGREGATIONS;
  /** None for a count. */
  field?: string;
}

export interface MetricFields {
  dates: string[];
  numbers: string[];
}

export interface MetricPoint {
  time: number;
  value: number | null;
}
