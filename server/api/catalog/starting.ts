import { enabledFeatures } from '../../../common/analysis';
import type { Detector, DetectorConfig } from '../../../common/detector';
import { ConflictError, InputError } from '../../../common/errors';
import type { Context } from '../context';

export function requireFeatures({ analyses }: DetectorConfig): void {
  const index = analyses.findIndex((analysis) => enabledFeatures(analysis).length === 0);
  if (index >= 0)
    throw new InputError(`analyses.${index}.features`, 'has no enabled feature; add or enable one');
}

/** Starts real time. Starting a running detector does nothing. */
export async function startRealTime(detector: Detector, { jobs, store, user }: Context): Promise<void> {
  requireFeatures(detector);
  if (detector.source.indices.length === 0) {
    throw new InputError(
      'source.indices',
      'the job takes posted data and has no index to read; add a datafeed',
    );
  }
  try {
    await jobs.start(detector, { by: user });
  } catch (error) {
    if (!(error instanceof ConflictError && (await store.runs.live(detector.id))?.feed)) throw error;
  }
}
