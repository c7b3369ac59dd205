import type { Detector } from '../../../common/detector';
import { parse } from '../../../common/validation';
import { describeForecaster } from '../../dialects/forecasters/describe';
import { forecasterBodySchema } from '../../dialects/forecasters/schema';
import { FIELD_NAMES, translateForecaster } from '../../dialects/forecasters/translate';
import type { Versioned } from '../../store/store';
import type { Context } from '../context';
import type { Family } from '../detectors/family';
import { lookUp } from '../detectors/lookup';

export const BASE = '/_plugins/_forecast';
export const FORECASTERS = `${BASE}/forecasters`;

export const FORECASTER_FAMILY: Family = {
  dialect: 'forecasters',
  noun: 'forecaster',
  path: FORECASTERS,
  interval: 'forecast_interval',
  fieldNames: FIELD_NAMES,
  translate: (body, options) => translateForecaster(parse(forecasterBodySchema, body), options),
  describe: describeForecaster,
};

export function findForecaster(
  context: Context,
  id: string,
  purpose: 'read' | 'change' = 'read',
): Promise<Versioned<Detector>> {
  return lookUp(context, id, purpose, 'forecasters');
}
