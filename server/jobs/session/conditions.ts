import { createHash } from 'node:crypto';
import { configOf, type Detector } from '../../../common/detector';
import { modelFingerprint } from '../../engine/state/fingerprint';
import type { Store } from '../../store/store';
import { ruleContextOf } from '../rule_context';
import type { Conditions } from './manifest';

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
}

export function modelKey(detector: Detector): string {
  return digest(modelFingerprint(configOf(detector)));
}

export function sourceKey({ source }: Detector): string {
  const {
    indices,
    time_field,
    query = { match_all: {} },
    script_fields,
    runtime_fields,
    aggregations,
  } = source;
  return digest([indices, time_field, query, script_fields, runtime_fields, aggregations]);
}

/** Read before every step, which is how a change to a rule, a list or a calendar needs no restart. */
export async function conditionsOf(
  store: Store,
  detector: Detector,
  maxEntities: number,
): Promise<Conditions> {
  return { config: configOf(detector), context: await ruleContextOf(store, detector), maxEntities };
}
