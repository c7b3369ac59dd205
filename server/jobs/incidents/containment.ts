/** Which places hold the documents of which anomalies: a host lies in a zone, though their names do not say so. */
import type { TimeRange } from '../../../common/advice';
import { entityWhere, type Anomaly } from '../../../common/anomaly';
import type { Where } from '../../../common/causes';
import type { Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { onsetLimit } from '../../engine/incidents/grouping/links';
import { categoryQuery, overlapsOf, Places } from '../../source/places';
import { Searcher } from '../../source/searcher';

/** A place holds another if it has this share of its documents, of which there are enough to tell. */
export const NEARLY_ALL = 0.9;
const ENOUGH = 5;

export interface Containment {
  /** The share of the anomaly's documents that the place has. */
  share: number;
  holds: boolean;
  /** During the range. */
  documents: number;
}

/**
 * For each anomaly and each place. An anomaly's documents are those of its entity and `narrowing`. Where it has
 * too few, as in an outage, the time before the range counts as well.
 */
export async function containmentOf<A extends Anomaly>(
  cluster: Cluster,
  detector: Detector,
  { anomalies, places: wheres, range }: { anomalies: A[]; places: Where[]; range: TimeRange },
  narrowing: (anomaly: A) => Where | undefined = () => undefined,
): Promise<Map<A, Containment[]>> {
  const found = new Map<A, Containment[]>();
  if (anomalies.length === 0 || wheres.length === 0) return found;
  const whereOf = (anomaly: A): Where => ({ ...narrowing(anomaly), ...entityWhere(anomaly.entity) });
  const searcher = new Searcher(cluster, detector.source);
  const places = await Places.of(searcher, [...anomalies.map(whereOf), ...wheres].flatMap(Object.keys));
  const nothing = { match_none: {} };
  const others = await Promise.all(wheres.map(async (where) => (await places.query(where)) ?? nothing));
  const own = await Promise.all(
    anomalies.map(
      async (anomaly) =>
        (await places.query(whereOf(anomaly), categoryQuery(detector, anomaly.category))) ?? nothing,
    ),
  );
  const during = await overlapsOf(searcher, range, own, others);
  const sparse = own.filter((_, position) => during[position].documents < ENOUGH);
  const wider = { ...range, start: range.start - 4 * onsetLimit(detector.interval_ms) };
  const before = await overlapsOf(searcher, wider, sparse, others);
  let next = 0;
  during.forEach((overlap, position) => {
    const { documents, within } = overlap.documents < ENOUGH ? before[next++] : overlap;
    const shares = within.map((count, place) => ({
      share: count / documents || 0,
      holds: documents >= ENOUGH && count >= NEARLY_ALL * documents,
      documents: overlap.within[place],
    }));
    found.set(anomalies[position], shares);
  });
  return found;
}
