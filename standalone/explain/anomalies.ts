/** The anomalies that `detect` has found in a file, with their causes. */
import { CATEGORY_FIELD, splitFields } from '../../common/analysis';
import { directionOf, worstFirst, type Anomaly } from '../../common/anomaly';
import { unexplained, type Explanation } from '../../common/causes';
import { InputError } from '../../common/errors';
import type { SeriesResult } from '../../common/result';
import { incidentId } from '../../common/result_keys';
import { anomaliesOf, isUnusual } from '../../server/engine/incidents/grouping/anomalies';
import type { Column } from '../../server/source/files/data_file';
import { featuresOf, splitsOf } from '../../server/source/needs';
import type { Detection } from '../detect/detect_file';
import { FileTable, suitableColumns } from './file_table';

/** The worst anomalies, whose causes are searched for. */
const MOST_EXPLAINED = 100;

/** The explanation of the anomaly that a result is part of, if there was something to search. */
export type Explanations = (result: SeriesResult) => Explanation | undefined;

type Explain = (anomaly: Anomaly) => Promise<Explanation>;

async function explainer(
  { config, data, periods }: Detection,
  anomalies: Anomaly[],
): Promise<Explain | string> {
  const { file, table, order } = data;
  if (periods) return 'causes are not searched for in periods of the calendar';
  const features = featuresOf(config);
  const choice = suitableColumns(file, features);
  const isNews = ({ name }: Column): boolean => splitsOf(config).some((splits) => !splits.includes(name));
  if (!choice.columns.some(isNews)) return 'the file has no column to look for a cause in';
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

function idOf({ config }: Detection, { series_id: series, record }: SeriesResult): string | undefined {
  return record && incidentId(config.name, series, record.incident_start);
}

/** The worst first. Without `everyResult`, an anomaly's peaks are those of its alarms. */
export async function explainedAnomalies(
  detection: Detection,
  progress?: (done: number, total: number) => void,
): Promise<Anomaly[]> {
  const { config, results, everyResult = results, templates } = detection;
  const unusual: SeriesResult[] = [];
  for (const result of everyResult) if (isUnusual(result)) unusual.push(result);
  const ends = new Map(unusual.map((result) => [idOf(detection, result), detection.endOf(result)]));
  const anomalies = anomaliesOf(unusual, { ...config, id: config.name })
    .map((anomaly) => ({ ...anomaly, end: ends.get(anomaly.id) ?? anomaly.end }))
    .sort(worstFirst);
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
  return anomalies;
}

export function explanationsOf(detection: Detection, anomalies: Anomaly[]): Explanations {
  const known = anomalies.filter(({ explanation }) => explanation?.verdict !== 'unknown');
  const byId = new Map<string | undefined, Anomaly>(known.map((anomaly) => [anomaly.id, anomaly]));
  return (result) => byId.get(idOf(detection, result))?.explanation;
}
