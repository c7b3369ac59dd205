/** The causes of a cohort: the anomalies of one run that show the same change at the same time. */
import type { TimeRange } from '../../../common/advice';
import { directionOf, type Anomaly } from '../../../common/anomaly';
import { unexplained, type Explanation } from '../../../common/causes';
import type { Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { entityPlace } from '../../engine/incidents/grouping/places';
import { categoryQuery } from '../../source/places';
import type { IncidentQuestion } from '../causes';
import { containmentOf, NEARLY_ALL, type Containment } from './containment';

/** Of a cohort's entities, so many get a search of their own, and so many say when it happened. */
const SEARCHED_ALONE = 4;
const LEADING = 20;
/** So few may be lost in the whole source, so the search is told of them. */
const NAMED = 100;

export interface Reader {
  cluster: Cluster;
  detector: Detector;
  explain(question: IncidentQuestion): Promise<Explanation>;
}

export function spanOf(anomalies: Anomaly[]): TimeRange {
  return {
    start: anomalies.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: anomalies.reduce((last, { end }) => Math.max(last, end), -Infinity),
  };
}

function questionOf(anomalies: Anomaly[], avoid: TimeRange[]): IncidentQuestion {
  const { record } = anomalies[0].peaks[0];
  const { feature_id, statistic } = record;
  return { range: spanOf(anomalies), feature_id, statistic, direction: directionOf(record), avoid };
}

/**
 * One search of the whole source finds what entities have in common, and each gets the causes that it lies in, or that
 * lie in it. The worst of the rest are searched alone. What is left gets the causes that cut across entities.
 * Both lists are worst first, and `due` is a part of `cohort`.
 */
export async function explainCohort<A extends Anomaly>(
  { cluster, detector, explain }: Reader,
  cohort: A[],
  due: A[],
  avoid: TimeRange[],
): Promise<Map<A, Explanation>> {
  const alone = async (anomaly: A): Promise<Explanation & { within_entity: boolean }> => ({
    ...(await explain({
      ...questionOf([anomaly], avoid),
      entities: anomaly.entity.length > 0 ? [anomaly.entity] : undefined,
      category: categoryQuery(detector, anomaly.category),
    })),
    within_entity: anomaly.entity.length > 0,
  });
  const isPlace = cohort.every(
    ({ entity }) => entity.length > 0 && entity.length === Object.keys(entityPlace({ entity })).length,
  );
  const entities =
    cohort.length > 1 && cohort.length <= NAMED ? cohort.map(({ entity }) => entity) : undefined;
  const question = { ...questionOf(cohort.slice(0, LEADING), avoid), entities };
  const whole = isPlace ? await explain(question) : undefined;
  const causes = whole?.causes ?? [];
  const places = causes.map(({ where }) => where);
  const containment = await containmentOf(cluster, detector, {
    anomalies: cohort,
    places,
    range: question.range,
  });
  const only = (anomaly: A, test: (part: Containment, cause: number) => boolean): Explanation | undefined => {
    const kept = causes.filter(
      (_, cause) => containment.has(anomaly) && test((containment.get(anomaly) ?? [])[cause], cause),
    );
    return whole && kept.length > 0 ? { ...whole, causes: kept } : undefined;
  };
  const isOwn = ({ holds, documents }: Containment, cause: number): boolean =>
    holds || (documents > 0 && documents >= NEARLY_ALL * causes[cause].documents);
  const taken = causes.map((_, cause) =>
    [...containment.values()].some((parts) => isOwn(parts[cause], cause)),
  );

  const searched = due.filter((anomaly) => !only(anomaly, isOwn)).slice(0, SEARCHED_ALONE);
  const own = await Promise.all(searched.map(alone));
  const rest =
    whole && whole.verdict !== 'located'
      ? whole
      : unexplained(`only the worst ${SEARCHED_ALONE} of the entities that changed together were searched`);
  return new Map(
    due.map((anomaly) => {
      const found: Explanation | undefined = own[searched.indexOf(anomaly)];
      const across = only(anomaly, ({ share }, cause) => share > 0 && !taken[cause]);
      return [anomaly, only(anomaly, isOwn) ?? (found?.causes[0] ? found : (across ?? found ?? rest))];
    }),
  );
}
