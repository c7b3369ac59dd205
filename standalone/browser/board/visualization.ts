import type { EmbeddableInput, Filter, SearchSource, Visualization } from '../../../public/host';
import { AGGREGATIONS, type Metric } from '../../metric';

/** The optional keys give a metric chart the other shapes that a chart has in Dashboards. */
export interface MetricInput extends EmbeddableInput, Metric {
  area?: boolean;
  /** It is kept in its dashboard only, and so has no id. */
  unsaved?: boolean;
  /** Those of the saved search that it is built on. */
  savedFilters?: Filter[];
  dataSourceId?: string;
}

export function titleOf({ aggregation, field, index }: Metric): string {
  return `${AGGREGATIONS[aggregation]} of ${field ?? 'documents'} in ${index}`;
}

/** Empty filters and an empty query are still values, and so hide the parent's from `getField`. */
function searchSource(filter: Filter[], parent?: SearchSource): SearchSource {
  const own = { filter, query: { language: 'kuery', query: '' } };
  return { getField: (name) => own[name], getOwnField: (name) => own[name], getParent: () => parent };
}

export function visualizationOf(input: MetricInput): Visualization {
  const { id, index, timeField, aggregation, field, area, unsaved, savedFilters, dataSourceId } = input;
  const aggs = [
    { schema: 'metric', type: { name: aggregation }, params: field ? { field: { name: field } } : {} },
    {
      schema: 'segment',
      type: { name: 'date_histogram' },
      params: { field: { name: timeField }, interval: 'auto' },
    },
  ];
  return {
    id: unsaved ? undefined : id,
    title: titleOf(input),
    type: { name: area ? 'area' : 'line' },
    data: {
      indexPattern: {
        title: index,
        timeFieldName: timeField,
        dataSourceRef: dataSourceId === undefined ? undefined : { id: dataSourceId },
      },
      aggs: { aggs: aggs.map((agg) => ({ ...agg, enabled: true })) },
      searchSource: searchSource([], savedFilters && searchSource(savedFilters)),
    },
  };
}
