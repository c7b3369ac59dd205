/** What the board's metric chart and Discover exchange with the routes behind them. */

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

export interface FoundDocuments {
  total: number;
  /** The newest. */
  documents: Array<{ time: number; source: Record<string, unknown> }>;
}
