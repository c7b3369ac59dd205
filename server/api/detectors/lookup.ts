import type { Detector, DialectName } from '../../../common/detector';
import { UserError } from '../../../common/errors';
import type { Versioned } from '../../store/store';
import type { Context } from '../context';

export const BASE = '/_plugins/_anomaly_detection';
export const DETECTORS = `${BASE}/detectors`;

/** A detector of this dialect, or OpenSearch's 404. */
export async function lookUp(
  { catalog }: Context,
  id: string,
  purpose: 'read' | 'change' = 'read',
  dialect: DialectName = 'detectors',
): Promise<Versioned<Detector>> {
  const found = await catalog.find(id, purpose);
  if (found?.value.dialect.name !== dialect) throw new UserError(`Can't find config with id: ${id}`, 404);
  return found;
}
