/** A forecaster's results in OpenSearch's shape: a document for each interval's value, and one for each step ahead. */
import type { Step } from '../../../common/projection/projection';
import type { Provenance, SeriesResult } from '../../../common/result';
import { modelId } from '../result_documents';

const SCHEMA_VERSION = 1;

type Shared = 'data_start_time' | 'data_end_time' | 'analysis_index' | 'series_id' | 'entity';

interface Head extends Provenance, Pick<SeriesResult, Shared> {
  forecaster_id: string;
  model_id: string;
  entity_id?: string;
  /** From 0 to 1: how many of the recent intervals have a value. 0 until there are enough to forecast from. */
  data_quality: number;
}

export type StoredActual = Head & Pick<SeriesResult, 'feature_data' | 'feature_imputed' | 'error'>;

export interface StoredStep extends Head {
  feature_id: string;
  /** From 1. */
  horizon_index: number;
  forecast_value: number;
  forecast_lower_bound: number;
  forecast_upper_bound: number;
  confidence_interval_width: number;
  forecast_data_start_time: number;
  forecast_data_end_time: number;
}

export const IS_STEP = { exists: { field: 'horizon_index' } };

function headOf(result: SeriesResult, provenance: Provenance): Head {
  const { data_start_time, data_end_time, analysis_index, series_id, entity } = result;
  const model = modelId(provenance.detector_id, result);
  return {
    ...provenance,
    ...{ data_start_time, data_end_time, analysis_index, series_id, entity },
    schema_version: SCHEMA_VERSION,
    forecaster_id: provenance.detector_id,
    model_id: model,
    entity_id: entity && model,
    data_quality: result.confidence,
  };
}

export function storedActual(result: SeriesResult, provenance: Provenance, refusal?: string): StoredActual {
  const { feature_data, feature_imputed, error } = result;
  return { ...headOf(result, provenance), feature_data, feature_imputed, error: error ?? refusal };
}

export function storedSteps(
  result: SeriesResult,
  provenance: Provenance,
  featureId: string,
  steps: Step[],
): StoredStep[] {
  const head = headOf(result, provenance);
  return steps.map(({ time, value, lower, upper }, position) => ({
    ...head,
    feature_id: featureId,
    horizon_index: position + 1,
    forecast_value: value,
    forecast_lower_bound: lower,
    forecast_upper_bound: upper,
    confidence_interval_width: upper - lower,
    forecast_data_start_time: time,
    forecast_data_end_time: time + result.data_end_time - result.data_start_time,
  }));
}
