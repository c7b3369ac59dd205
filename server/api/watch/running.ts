/** Starts and stops the detectors of a watch as one. */
import type { Detector } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { ConflictError } from '../../../common/errors';
import { edgeOf } from '../../source/advice/period';
import { hasEnded } from '../../source/advice/suggest';
import { Searcher } from '../../source/searcher';
import { startRealTime } from '../catalog/starting';
import type { Context } from '../context';
import type { StoredWatch } from './stored';
import { endOfData } from './timing';

/** Reads stored data into the live run, whose results all pages show, and whose model real time can go on with. */
async function startOnStored(detector: Detector, until: number, context: Context): Promise<void> {
  const { jobs, store, user } = context;
  const { interval_ms, model } = detector;
  const from = intervalStart(until, interval_ms) - (model.history ?? 0) * interval_ms;
  try {
    await jobs.start(detector, { from: model.history ? from : undefined, until, by: user });
  } catch (error) {
    if (!(error instanceof ConflictError && (await store.runs.live(detector.id)))) throw error;
  }
}

export function startFirst({ until }: StoredWatch, detector: Detector, context: Context): Promise<void> {
  return until === undefined ? startRealTime(detector, context) : startOnStored(detector, until, context);
}

/** A watch of data that had ended goes on in real time once documents come again. */
export async function startAgain(watch: StoredWatch, detectors: Detector[], context: Context): Promise<void> {
  const now = Date.now();
  for (const detector of detectors) {
    let { until } = watch;
    if (until !== undefined) {
      const latest = await edgeOf(new Searcher(context.caller, detector.source), 'desc', { end: now });
      if (latest !== undefined && latest >= until)
        until = hasEnded(now - latest, detector.interval_ms) ? endOfData(latest, watch) : undefined;
    }
    await startFirst({ ...watch, until }, detector, context);
  }
}

export async function stopAll(detectors: Detector[], { jobs, user }: Context): Promise<void> {
  await Promise.all(detectors.map((detector) => jobs.stop(detector, { by: user })));
}
