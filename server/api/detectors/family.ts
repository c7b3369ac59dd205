/** OpenSearch's detectors and forecasters have the same routes, but for these differences. */
import type { Detector, DetectorConfig } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import type { IndicesOptions } from '../../../common/source';
import { parse } from '../../../common/validation';
import { describeDetector } from '../../dialects/detectors/describe';
import { detectorBodySchema, type Extras } from '../../dialects/detectors/schema';
import { FIELD_NAMES, translateDetector } from '../../dialects/detectors/translate';
import type { FieldNames } from '../../dialects/field_names';
import { DETECTORS } from './lookup';

export interface Family {
  dialect: 'detectors' | 'forecasters';
  noun: 'detector' | 'forecaster';
  path: string;
  /** The member that holds the interval. */
  interval: 'detection_interval' | 'forecast_interval';
  fieldNames: FieldNames;
  /** Takes a body as it was sent. */
  translate(body: unknown, options: IndicesOptions): { config: DetectorConfig; extras: Extras };
  describe(detector: Detector): JsonObject;
}

export const DETECTOR_FAMILY: Family = {
  dialect: 'detectors',
  noun: 'detector',
  path: DETECTORS,
  interval: 'detection_interval',
  fieldNames: FIELD_NAMES,
  translate: (body, options) => translateDetector(parse(detectorBodySchema, body), options),
  describe: describeDetector,
};
