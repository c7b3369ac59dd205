/** A survey searches for the causes of the anomalies that one source has at one time, and relates their places. */
import pLimit from 'p-limit';
import { cohortOf, kindOf } from '../../../common/anomaly';
import {
  wasSearched,
  liesWithin,
  unexplained,
  whereKey,
  type Explanation,
  type Where,
} from '../../../common/causes';
import type { Detector } from '../../../common/detector';
import { DAY } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import { bucketed, onsetLimit } from '../../engine/incidents/grouping/links';
import { agree, entityPlace, placeOf, shareIndices } from '../../engine/incidents/grouping/places';
import { anomalyKey, type StoredAnomaly } from '../../store/anomalies';
import type { Store } from '../../store/store';
import { explainCohort, spanOf, type Reader } from './cohort_search';
import { containmentOf } from './containment';
import { RETRIES_MS } from './search_times';

const LIMITS = { anomalies: 10_000, cohorts: 12, cohortsAtOnce: 3, places: 10, placed: 300, avoided: 100 };
/** Of a cohort, only so many keep the list of fields that were searched. */
const DETAILED = 10;
const LOOK_BACK_MS = 35 * DAY;

export type Finding = Partial<
  Pick<StoredAnomaly, 'explanation' | 'cause' | 'within' | 'searched' | 'search_at'>
>;

export interface Surveying {
  store: Store;
  readerOf(detector: Detector): Promise<Reader>;
}

const overlap = (a: StoredAnomaly, b: StoredAnomaly): boolean => a.start <= b.end && b.start <= a.end;

/** A search that could compare nothing is tried again, and meanwhile does not displace what an earlier one found. */
function findingOf(anomaly: StoredAnomaly, found: Explanation, failed: boolean): Finding {
  const { explanation: earlier, cause, end, peaks } = anomaly;
  const saysNothing = found.verdict === 'unknown' || (found.verdict === 'unchanged' && earlier?.causes[0]);
  const explanation = saysNothing && earlier && earlier.verdict !== 'unknown' ? earlier : found;
  const [best] = explanation.causes;
  const failures = failed ? (anomaly.searched?.failures ?? 0) + 1 : 0;
  const retry = RETRIES_MS[failures - 1];
  // Were it to follow the best cause from one fault to another, it would join their incidents.
  const holds = cause && explanation.causes.find(({ where }) => agree(placeOf(where), placeOf(cause)));
  return {
    explanation,
    cause: (holds ?? best)?.where,
    searched: { end, kind: kindOf(peaks[0].record), failures },
    search_at: retry && Date.now() + retry,
  };
}

async function searchCohort(
  { store, readerOf }: Surveying,
  detector: Detector,
  cohort: StoredAnomaly[],
  due: StoredAnomaly[],
): Promise<Array<[StoredAnomaly, Finding]>> {
  const { start } = spanOf(cohort);
  const before = await store.anomalies.during([{ start: start - LOOK_BACK_MS, end: start }], LIMITS.avoided, [
    detector.id,
  ]);
  // Some entity or other is always unusual, so only the earlier anomalies of these say which times were not normal.
  const series = new Set(cohort.map(({ series_id }) => series_id));
  const avoid = before
    .filter((each) => each.end < start && series.has(each.series_id))
    .map((each) => spanOf([each]));
  const explanations = await readerOf(detector)
    .then((reader) => explainCohort(reader, cohort, due, avoid))
    .catch((error) => new Map(due.map((anomaly) => [anomaly, unexplained(messageOf(error))])));
  const failed = ![...explanations.values()].some(wasSearched);
  return [...explanations].map(([anomaly, found], rank) => {
    const brief = rank < DETAILED ? found : { ...found, fields: [], left_out: [], compared_with: [] };
    return [anomaly, findingOf(anomaly, brief, failed)];
  });
}

const namesOf = (anomaly: StoredAnomaly): Where => ({ ...anomaly.cause, ...entityPlace(anomaly) });

/** Gives anomalies the narrowest place of another cohort that holds their documents. */
async function placeAmong(
  reader: Reader,
  own: StoredAnomaly[],
  near: StoredAnomaly[],
): Promise<Array<[StoredAnomaly, Where]>> {
  const whereOf = (anomaly: StoredAnomaly): Where => anomaly.cause ?? entityPlace(anomaly);
  const others = near.filter(
    (other) => cohortOf(other) !== cohortOf(own[0]) && Object.keys(whereOf(other)).length > 0,
  );
  const holders = bucketed(others, (other) => whereKey(whereOf(other))).slice(0, LIMITS.places);
  const places = holders.map(([first]) => whereOf(first));
  const mayLieIn = (anomaly: StoredAnomaly, place: number): boolean =>
    holders[place].some((holder) => overlap(holder, anomaly)) &&
    Object.keys(places[place]).some((field) => !Object.hasOwn(namesOf(anomaly), field));
  const named = new Set(own.filter((anomaly) => places.some((place) => liesWithin(namesOf(anomaly), place))));
  // Two that name one host are joined by that, but only its documents tell that it is in the zone that others name.
  const anomalies = own
    .filter((anomaly) => !anomaly.within && (anomaly.cause || anomaly.entity.length > 0))
    .filter((anomaly) => places.some((_, place) => mayLieIn(anomaly, place)))
    .sort((a, b) => Number(named.has(a)) - Number(named.has(b)))
    .slice(0, LIMITS.placed);
  const question = { anomalies, places, range: spanOf(anomalies) };
  const containment = await containmentOf(reader.cluster, reader.detector, question, ({ cause }) => cause);
  return [...containment].flatMap(([anomaly, parts]): Array<[StoredAnomaly, Where]> => {
    const holding = places.filter((_, place) => parts[place].holds && mayLieIn(anomaly, place));
    const [narrowest] = holding.sort((a, b) => Object.keys(b).length - Object.keys(a).length);
    return narrowest ? [[anomaly, narrowest]] : [];
  });
}

/** What was found, by the anomalies' keys. Every search is made as the owner of the detector that it is for. */
export async function survey(surveying: Surveying, lead: StoredAnomaly): Promise<Map<string, Finding>> {
  const { store, readerOf } = surveying;
  const home = (await store.detectors.get(lead.detector_id))?.value;
  if (!home)
    return new Map([[anomalyKey(lead), findingOf(lead, unexplained('the detector is gone'), false)]]);
  const around = await store.anomalies.during(
    [{ start: lead.start - home.interval_ms, end: lead.end + home.interval_ms }],
    LIMITS.anomalies,
  );
  if (!around.some((each) => anomalyKey(each) === anomalyKey(lead))) around.push(lead);
  const detectors = await store.detectors.getAll(around.map(({ detector_id }) => detector_id));
  const detectorOf = ({ detector_id }: StoredAnomaly): Detector => detectors.get(detector_id) as Detector;
  for (const [id, { source }] of detectors)
    if (id !== home.id && !shareIndices(source.indices, home.source.indices)) detectors.delete(id);
  const near = around.filter(detectorOf);

  const now = Date.now();
  const isDue = ({ search_at = Infinity, source }: StoredAnomaly): boolean =>
    search_at <= now && source === lead.source;
  const isLead = (anomaly: StoredAnomaly): boolean => anomalyKey(anomaly) === anomalyKey(lead);
  const limit = pLimit(LIMITS.cohortsAtOnce);
  const searches = bucketed(near, cohortOf)
    .filter((alike) => alike.some(isDue))
    .sort((a, b) => Number(b.some(isLead)) - Number(a.some(isLead)))
    .slice(0, LIMITS.cohorts)
    .map((alike) => {
      const first = alike.find((each) => isLead(each) && isDue(each)) ?? (alike.find(isDue) as StoredAnomaly);
      const detector = detectorOf(first);
      const cohort = alike.filter(
        (each) =>
          overlap(each, first) && Math.abs(each.start - first.start) <= onsetLimit(detector.interval_ms),
      );
      return limit(() => searchCohort(surveying, detector, cohort, cohort.filter(isDue)));
    });
  const findings = new Map(
    (await Promise.all(searches)).flat().map(([anomaly, finding]) => [anomalyKey(anomaly), finding]),
  );

  const known = near.map((anomaly) => ({ ...anomaly, ...findings.get(anomalyKey(anomaly)) }));
  const placings = bucketed(known, cohortOf)
    .slice(0, 2 * LIMITS.cohorts)
    .map((own) =>
      // Without it, they are grouped by their names alone.
      limit(async () => placeAmong(await readerOf(detectorOf(own[0])), own, known)).catch(() => []),
    );
  for (const [anomaly, within] of (await Promise.all(placings)).flat())
    findings.set(anomalyKey(anomaly), { ...findings.get(anomalyKey(anomaly)), within });
  return findings;
}
