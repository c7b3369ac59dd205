import type { EntityField, SeriesResult } from './result';

/** Keywords stored with an anomalous result, so that OpenSearch can group by incident and by influencer. */
export interface ResultKeys {
  incident_id: string;
  /** One for each entity field and each influencer value. */
  labels: string[];
}

export function labelOf({ name, value }: EntityField): string {
  return JSON.stringify([name, value]);
}

export function parseLabel(label: string): EntityField {
  const [name, value] = JSON.parse(label) as [string, string];
  return { name, value };
}

/** What every label of one field starts with. */
export function labelPrefix(name: string): string {
  return `[${JSON.stringify(name)},`;
}

export function incidentId(detectorId: string, seriesId: string, incidentStart: number): string {
  return `${detectorId}:${incidentStart}:${seriesId}`;
}

export function detectorOfIncident(id: string): string {
  return id.split(':')[0];
}

/** Undefined for a result that is not anomalous. */
export function resultKeys(detectorId: string, result: SeriesResult): ResultKeys | undefined {
  const { record, entity = [], series_id } = result;
  if (!record) return undefined;
  const influences = (record.influencers ?? []).flatMap(({ field, values }) =>
    values.map((value) => ({ name: field, value })),
  );
  return {
    incident_id: incidentId(detectorId, series_id, record.incident_start),
    labels: [...new Set([...entity, ...influences].map(labelOf))],
  };
}
