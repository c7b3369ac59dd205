import React from 'react';
import { BehaviorSubject, from, merge, of, Subject, Subscription } from 'rxjs';
import { catchError, switchMap } from 'rxjs/operators';
import type { CoreStart, EmbeddableFactory, EmbeddableInput, Visualization } from '../../../public/host';
import { AGGREGATIONS, type Metric, type MetricPoint } from '../../metric';
import { reasonOf } from '../http';
import { mountPointOf } from '../mounting';
import { Embeddable } from './embeddable';
import { MetricForm } from './metric_form';
import { MetricLine, type MetricSeries } from './metric_line';
import { timefilter, timeRange$ } from './timefilter';

type MetricInput = EmbeddableInput & Metric;

/** A plain line chart, shaped like Dashboards' `visualization` panels so that their menu actions apply. */
class MetricChart extends Embeddable<MetricInput> {
  readonly type = 'visualization';
  readonly vis: Visualization;
  private readonly reload$ = new Subject<void>();
  private readonly teardown = new Subscription();

  constructor(
    input: MetricInput,
    private readonly core: CoreStart,
  ) {
    super(input, { defaultTitle: titleOf(input) });
    this.vis = visualizationOf(input);
  }

  override render(element: HTMLElement): void {
    super.render(element);
    const series$ = new BehaviorSubject<MetricSeries | undefined>(undefined);
    const fetched$ = merge(this.getInput$(), this.reload$, timefilter.getAutoRefreshFetch$()).pipe(
      switchMap(() => from(this.fetchSeries()).pipe(catchError((error) => of({ problem: reasonOf(error) })))),
    );
    this.teardown.add(fetched$.subscribe((series) => series$.next(series)));
    this.teardown.add(mountPointOf(<MetricLine title={this.vis.title} series$={series$} />)(element));
  }

  reload(): void {
    this.reload$.next();
  }

  override destroy(): void {
    super.destroy();
    this.teardown.unsubscribe();
  }

  private async fetchSeries(): Promise<MetricSeries> {
    const {
      index,
      timeField,
      aggregation,
      field,
      filters,
      query,
      timeRange = timeRange$.value,
    } = this.getInput();
    const { min, max } = timefilter.calculateBounds(timeRange);
    const [start, end] = [Number(min), Number(max)];
    const body = JSON.stringify({
      index,
      timeField,
      aggregation,
      field,
      start,
      end,
      filters,
      query: query?.query,
    });
    return {
      start,
      end,
      points: await this.core.http.fetch<MetricPoint[]>('/api/board/metric', { method: 'POST', body }),
    };
  }
}

function titleOf({ aggregation, field, index }: Metric): string {
  return `${AGGREGATIONS[aggregation]} of ${field ?? 'documents'} in ${index}`;
}

function visualizationOf(metric: Metric): Visualization {
  const { index, timeField, aggregation, field } = metric;
  const aggs = [
    { schema: 'metric', type: { name: aggregation }, params: field ? { field: { name: field } } : {} },
    {
      schema: 'segment',
      type: { name: 'date_histogram' },
      params: { field: { name: timeField }, interval: 'auto' },
    },
  ];
  return {
    title: titleOf(metric),
    type: { name: 'line' },
    data: {
      indexPattern: { title: index, timeFieldName: timeField },
      aggs: { aggs: aggs.map((agg) => ({ ...agg, enabled: true })) },
      searchSource: { getField: (name) => (name === 'filter' ? [] : { language: 'lucene', query: '' }) },
    },
  };
}

export function metricChartFactory(core: CoreStart): EmbeddableFactory {
  return {
    type: 'visualization',
    getDisplayName: () => 'Metric chart',
    isEditable: async () => true,
    create: async (input) => new MetricChart(input as MetricInput, core) as never,
    getExplicitInput: () =>
      new Promise((resolve, reject) => {
        const save = (metric: Metric): void => {
          resolve(metric as Partial<MetricInput>);
          modal.close();
        };
        const modal = core.overlays.openModal(mountPointOf(<MetricForm http={core.http} onSave={save} />));
        void modal.onClose.then(reject);
      }),
  };
}
