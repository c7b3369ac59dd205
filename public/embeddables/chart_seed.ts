/** A chart's index, metrics, splits and filters, as the start of a detector. */
import { parseDuration, SECOND } from '../../common/duration';
import type { FunctionName } from '../../common/functions';
import { APP_ID } from '../app/id';
import type { Services } from '../app/services';
import type { Embeddable, EmbeddableInput, Visualization } from '../host';
import { seededPath, type Seed } from '../pages/wizard/draft/seed';
import { chartQuery } from './chart_query';
import { sourceProblem, takesLayers } from './layers/eligibility';

const FUNCTIONS = new Map<string, FunctionName>([
  ['count', 'count'],
  ['avg', 'mean'],
  ['sum', 'sum'],
  ['min', 'min'],
  ['max', 'max'],
  ['median', 'median'],
  ['cardinality', 'distinct_count'],
]);

function intervalOf(text: string = ''): number | undefined {
  const length = parseDuration(/^\d/.test(text) ? text : `1${text}`);
  return length !== undefined && length >= SECOND ? length : undefined;
}

/** Throws for a chart of another data source. */
export function seedOf(vis: Visualization, input: Pick<EmbeddableInput, 'filters' | 'query'>): Seed {
  const problem = sourceProblem(vis);
  if (problem) throw new Error(problem);
  const { indexPattern, aggs, searchSource } = vis.data;
  const features: NonNullable<Seed['features']> = [];
  const partition: string[] = [];
  const leftOut = new Set<string>();
  let axis: { field?: string; interval?: string } | undefined;
  for (const { schema, type, params } of (aggs?.aggs ?? []).filter(({ enabled }) => enabled)) {
    const [name, field] = [FUNCTIONS.get(type.name), params.field?.name];
    if (params.field?.scripted) leftOut.add(`the scripted field ${field}`);
    else if (type.name === 'date_histogram' && !axis) axis = { field, interval: params.interval };
    else if (schema === 'metric' && name)
      features.push({ function: name, field: name === 'count' ? undefined : field });
    else if (type.name === 'terms' && field) partition.push(field);
    else leftOut.add(`the ${type.name} aggregation`);
    if (params.json?.trim()) leftOut.add(`the JSON input of the ${type.name} aggregation`);
  }
  const { query, untranslated } = chartQuery(searchSource, input);
  return {
    indices: (indexPattern?.title ?? '').split(',').map((name) => name.trim()),
    time_field: axis?.field ?? indexPattern?.timeFieldName,
    interval_ms: intervalOf(axis?.interval),
    query,
    features: features.length > 0 ? features : [{ function: 'count' }],
    partition,
    left_out: [...leftOut, ...untranslated.map((text) => `the query ${text}`)],
  };
}

/** For an entry bundle of an earlier release, which a browser may still have. */
export const wizardPathOf = (...chart: Parameters<typeof seedOf>): string => seededPath(seedOf(...chart));

/** Where the chart can show anomalies, the wizard offers to link its detector. */
export async function openWizard(services: Services, panel: Embeddable, vis: Visualization): Promise<void> {
  const { application, notifications } = services.core;
  const text = sourceProblem(vis);
  if (text)
    return notifications.toasts.addWarning({ title: 'No detector can be made from this chart', text });
  const chart = vis.id && (await takesLayers(services, vis)) ? { id: vis.id, title: vis.title } : undefined;
  await application.navigateToApp(APP_ID, { path: seededPath({ ...seedOf(vis, panel.getInput()), chart }) });
}
