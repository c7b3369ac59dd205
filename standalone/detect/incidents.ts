/** The anomalies of a file with their causes, grouped into incidents. */
import { CATEGORY_FIELD, splitFields } from '../../common/analysis';
import { directionOf, worstFirst, type Anomaly } from '../../common/anomaly';
import { unexplained, type Explanation } from '../../common/causes';
import { InputError } from '../../common/errors';
import type { IncidentSummary } from '../../common/incident';
import { anomaliesOf } from '../../server/engine/incidents/grouping/anomalies';
import { groupAnomalies } from '../../server/engine/incidents/grouping/groups';
import { ranked, summaryOf } from '../../server/engine/incidents/grouping/summary';
import { featuresOf, splitsOf } from '../../server/source/needs';
import { FileTable, suitableColumns } from '../explain/file_table';
import type { Detection } from './detect_file';

/** The worst anomalies, whose causes are searched for. */
const MOST_EXPLAINED = 100;

export interface FileIncident extends IncidentSummary {
  /** The lead first. */
  members: Anomaly[];
}

type Explain = (anomaly: Anomaly) => Promise<Explanation>;

async function explainer(
  { config, data, periods }: Detection,
  anomalies: Anomaly[],
): Promise<Explain | string> {
  const { file, table, order } = data;
  if (periods) return 'causes are not searched for in periods of the calendar';
  const features = featuresOf(config);
  const choice = suitableColumns(file, features);
  if (choice.columns.length === 0) return 'the file has no column to look for a cause in';
  const [first, last] = [table.time(order[0]), table.time(order[order.length - 1])];
  let rows: FileTable;
  try {
    rows = await FileTable.read(
      file,
      choice,
      features,
      splitsOf(config).flat(),
      (time) => time >= first && time <= last,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.problem.split(';')[0];
  }
  return async ({ analysis_index: a, entity, peaks: [{ record }], start, end }) => {
    const analysis = config.analyses[a];
    const feature = analysis.features.find(({ id }) => id === record.feature_id) ?? analysis.features[0];
    if (splitFields(analysis).includes(CATEGORY_FIELD)) return unexplained('it is a kind of message');
    return rows.explain({
      range: { start, end },
      feature,
      entity,
      direction: directionOf(record),
      statistic: record.statistic,
      intervalMs: config.interval_ms,
      timeZone: config.model.time_zone,
      countField: config.source.count_field,
      labels: [...splitFields(analysis), ...config.influencers],
      avoid: anomalies.filter((other) => other.end <= start && other.score >= record.score / 2),
    });
  };
}

/** The worst first. The detection must have kept `everyResult`. */
export async function incidentsOf(
  detection: Detection,
  progress?: (done: number, total: number) => void,
): Promise<FileIncident[]> {
  const { config, everyResult = [], templates, stats } = detection;
  const detector = { ...config, id: config.name, entities: stats.model_count };
  const anomalies = anomaliesOf(everyResult, detector).sort(worstFirst);
  const explain = anomalies.length > 0 ? await explainer(detection, anomalies) : '';
  for (const [rank, anomaly] of anomalies.entries()) {
    const template = templates.get(anomaly.entity.find(({ name }) => name === CATEGORY_FIELD)?.value ?? '');
    if (template !== undefined) anomaly.category = { template, terms: '' };
    const reason =
      rank < MOST_EXPLAINED ? explain : `only the worst ${MOST_EXPLAINED} anomalies are searched`;
    anomaly.explanation = typeof reason === 'string' ? unexplained(reason) : await reason(anomaly);
    anomaly.cause = anomaly.explanation.causes[0]?.where;
    progress?.(rank + 1, anomalies.length);
  }
  return groupAnomalies(anomalies, [detector])
    .map((group) => ({ ...summaryOf(group), members: ranked(group) }))
    .sort((a, b) => b.score - a.score || a.start - b.start);
}
