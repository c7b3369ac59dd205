/** The anomalies of a file, grouped into incidents. */
import { bisector } from 'd3-array';
import { entityWhere, type Anomaly } from '../../common/anomaly';
import type { Where } from '../../common/causes';
import type { IncidentSummary } from '../../common/incident';
import { groupAnomalies } from '../../server/engine/incidents/grouping/groups';
import { ranked, summaryOf } from '../../server/engine/incidents/grouping/summary';
import type { Detection, FileData } from './detect_file';

/** A place lies within another if that holds this share of its rows, of which it needs so many. */
const WITHIN = { share: 0.9, rows: 5 };

export interface FileIncident extends IncidentSummary {
  /** The lead first. */
  members: Anomaly[];
}

/** Another anomaly's cause that holds this one's rows, as a zone holds a host. Their names alone would keep them apart. */
function holderOf({ table, order }: FileData, anomaly: Anomaly, located: Anomaly[]): Where | undefined {
  const { start, end, cause, entity } = anomaly;
  if (!cause) return undefined;
  const own = { ...cause, ...entityWhere(entity) };
  const places = located
    .filter((other) => other.start <= end && start <= other.end)
    .flatMap(({ cause: place = {} }) =>
      Object.keys(place).some((field) => !Object.hasOwn(own, field)) ? [place] : [],
    );
  if (places.length === 0) return undefined;
  const lyingIn = (place: Where, rows: Uint32Array): Uint32Array =>
    Object.entries(place).reduce((left, [field, value]) => {
      const valueOf = table.column(field);
      return left.filter((row) => String(valueOf(row)) === value);
    }, rows);
  const { left } = bisector((row: number) => table.time(row));
  const rows = lyingIn(own, order.subarray(left(order, start), left(order, end)));
  return rows.length < WITHIN.rows
    ? undefined
    : places.find((place) => lyingIn(place, rows).length >= WITHIN.share * rows.length);
}

/** The worst first. */
export function incidentsOf({ config, stats, data }: Detection, anomalies: Anomaly[]): FileIncident[] {
  const detector = { ...config, id: config.name, entities: stats.model_count };
  const located = anomalies.filter(({ cause }) => cause);
  const placed = anomalies.map((anomaly) => ({ ...anomaly, within: holderOf(data, anomaly, located) }));
  return groupAnomalies(placed, [detector])
    .map((group) => ({ ...summaryOf(group), members: ranked(group) }))
    .sort((a, b) => b.score - a.score || a.start - b.start);
}
