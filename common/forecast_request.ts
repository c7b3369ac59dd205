/** A forecast of all of a detector's series that was asked for once, and is kept until it expires. */
import type { Step } from './projection/projection';
import type { EntityField } from './result';

export interface ForecastRequest {
  id: string;
  detector_id: string;
  status: 'scheduled' | 'started' | 'finished' | 'failed';
  /** From 0 to 1. */
  progress: number;
  messages: string[];
  /** The start of the first step, and the end of the last. */
  from: number;
  until: number;
  created_at: number;
  /** Renewed while an instance works on it. */
  updated_at: number;
  /** Never, without it. */
  expires_at?: number;
  /** Steps written. */
  records: number;
  processing_ms: number;
  /** The most that the values of one series took. */
  memory_bytes: number;
}

export interface Prediction extends Step {
  detector_id: string;
  forecast_id: string;
  analysis_index: number;
  series_id: string;
  feature_id: string;
  entity?: EntityField[];
}
