/** A configuration as the JSON of either API, and back. */
import type { DetectorConfig, DialectName } from '../../../../common/detector';
import { InputError } from '../../../../common/errors';
import { isObject, type JsonObject } from '../../../../common/json';
import { parse } from '../../../../common/validation';
import { describeConfig, fitsDetectorDialect } from '../../../dialects/detectors/describe';
import { detectorBodySchema } from '../../../dialects/detectors/schema';
import { FIELD_NAMES, translateDetector } from '../../../dialects/detectors/translate';
import { inDialect } from '../../../dialects/field_names';
import { jobOfConfig } from '../../../dialects/ml/describe';
import { configOfJob } from '../../../dialects/ml/job';

const JOB_KEYS = ['analysis_config', 'job', 'jobs', 'job_id'];
const DETECTOR_KEYS = ['feature_attributes', 'time_field', 'indices'];

/** Takes what creates a detector or a job, and what reading one gives. */
export async function configOfJson(json: unknown): Promise<DetectorConfig> {
  const has = (keys: string[], value: unknown): boolean =>
    isObject(value) && keys.some((key) => key in value);
  if (Array.isArray(json) || has(JOB_KEYS, json)) return configOfJob(json);
  const body = isObject(json) ? (json.anomaly_detector ?? json._source ?? json) : json;
  if (!has(DETECTOR_KEYS, body)) {
    throw new InputError(
      '',
      'This is neither a detector, which has "feature_attributes", nor a job, which has "analysis_config"',
    );
  }
  return inDialect(FIELD_NAMES, () => translateDetector(parse(detectorBodySchema, body)).config);
}

/** Without the detectors API where that cannot say it. */
export function jsonOfConfig(config: DetectorConfig): Partial<Record<DialectName, JsonObject>> {
  return {
    detectors: fitsDetectorDialect(config) ? describeConfig(config) : undefined,
    ml: jobOfConfig(config),
  };
}
