/** The anomalies of a file, grouped into incidents. */
import type { Anomaly } from '../../common/anomaly';
import type { IncidentSummary } from '../../common/incident';
import { groupAnomalies } from '../../server/engine/incidents/grouping/groups';
import { ranked, summaryOf } from '../../server/engine/incidents/grouping/summary';
import type { Detection } from './detect_file';

export interface FileIncident extends IncidentSummary {
  /** The lead first. */
  members: Anomaly[];
}

/** The worst first. */
export function incidentsOf({ config, stats }: Detection, anomalies: Anomaly[]): FileIncident[] {
  const detector = { ...config, id: config.name, entities: stats.model_count };
  return groupAnomalies(anomalies, [detector])
    .map((group) => ({ ...summaryOf(group), members: ranked(group) }))
    .sort((a, b) => b.score - a.score || a.start - b.start);
}
