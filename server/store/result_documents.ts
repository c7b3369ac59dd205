import { createHash } from 'node:crypto';
import { resultKeys } from '../../common/result_keys';
import type { JsonObject } from '../../common/json';
import type {
  FeatureValue,
  InfluencerResult,
  Provenance,
  SeriesResult,
  StoredSeries,
} from '../../common/result';

/** That of OpenSearch's result document, whose fields ours has. */
export const RESULT_SCHEMA_VERSION = 7;

export function modelId(
  detectorId: string,
  series: Pick<SeriesResult, 'analysis_index' | 'series_id' | 'entity'>,
): string {
  return series.entity?.length
    ? `${detectorId}_entity_${series.series_id}`
    : `${detectorId}_model_rcf_${series.analysis_index}`;
}

export function storedSeries(result: SeriesResult, provenance: Provenance): StoredSeries {
  const { detector_id: id } = provenance;
  return Object.assign({ model_id: modelId(id, result) }, provenance, result, resultKeys(id, result));
}

/** The same interval and series always get the same id, so writing a result again replaces it. */
export function resultId({ task_id, detector_id }: Provenance, start: number, part: string): string {
  return `${task_id ?? detector_id}:${start}:${part}`;
}

export function influencerPart({ field, value }: InfluencerResult): string {
  return createHash('sha256')
    .update(JSON.stringify([field, value]))
    .digest('base64url')
    .slice(0, 22);
}

/** A copy without nested fields, for tools that cannot aggregate those. */
export function flattened(stored: Partial<StoredSeries>): JsonObject {
  const {
    entity,
    feature_data = [],
    feature_imputed,
    relevant_attribution,
    expected_values,
    past_values,
    ...rest
  } = stored;
  const flat: JsonObject = rest;
  // A dot in a field's name would make an object of it.
  const set = (prefix: string, name: string, value: unknown): unknown =>
    (flat[`${prefix}_${name.replaceAll('.', '_')}`] = value);
  const nameOf = (id: string): string =>
    feature_data.find(({ feature_id }) => feature_id === id)?.feature_name ?? id;
  const byPrefix: Record<string, FeatureValue[] | undefined> = {
    feature_data,
    relevant_attribution,
    expected_values: expected_values?.[0]?.value_list,
    past_value: past_values,
  };
  for (const [prefix, values = []] of Object.entries(byPrefix)) {
    for (const { feature_id, data } of values) set(prefix, nameOf(feature_id), data);
  }
  for (const { feature_id, imputed } of feature_imputed ?? [])
    set('feature_imputed', nameOf(feature_id), imputed);
  for (const { name, value } of entity ?? []) set('entity', name, value);
  return flat;
}
