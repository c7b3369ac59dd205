import React from 'react';
import { BehaviorSubject, from, merge, of, Subject, Subscription } from 'rxjs';
import { catchError, switchMap } from 'rxjs/operators';
import type { EmbeddableFactory, Visualization } from '../../../public/host';
import type { Layer } from '../../../public/host_layers';
import type { Metric, MetricPoint } from '../../metric';
import type { Host } from '../core';
import { reasonOf } from '../http';
import { savePattern } from '../index_patterns';
import { layersOf } from '../layers/vis_augmenter';
import { mountPointOf } from '../mounting';
import { Embeddable } from './embeddable';
import { MetricForm } from './metric_form';
import { MetricLine, type MetricSeries } from './metric_line';
import { timefilter, timeRange$ } from './timefilter';
import { titleOf, visualizationOf, type MetricInput } from './visualization';

/** A plain line chart, shaped like Dashboards' `visualization` panels so that their menu actions apply. */
class MetricChart extends Embeddable<MetricInput> {
  readonly type = 'visualization';
  readonly vis: Visualization;
  layers: Layer[] = [];
  private readonly reload$ = new Subject<void>();
  private readonly teardown = new Subscription();

  constructor(
    input: MetricInput,
    private readonly host: Host,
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
    const input = this.getInput();
    const { index, timeField, aggregation, field, filters = [], query, timeRange = timeRange$.value } = input;
    if (input.dataSourceId) throw new Error('This host reads only its own cluster.');
    const { min, max } = timefilter.calculateBounds(timeRange);
    const [start, end] = [Number(min), Number(max)];
    const body = JSON.stringify({
      index,
      timeField,
      aggregation,
      field,
      start,
      end,
      filters: [...filters, ...(input.savedFilters ?? [])],
      query: query?.query,
    });
    const { core, hasLayers } = this.host;
    const [points, layers] = await Promise.all([
      core.http.fetch<MetricPoint[]>('/api/board/metric', { method: 'POST', body }),
      hasLayers ? layersOf(core, this.vis, { timeRange, filters, query }) : [],
    ]);
    this.layers = layers;
    return { start, end, points, layers, filled: input.area };
  }
}

export function metricChartFactory(host: Host): EmbeddableFactory {
  const { core } = host;
  return {
    type: 'visualization',
    getDisplayName: () => 'Metric chart',
    isEditable: async () => true,
    create: async (input) => new MetricChart(input as MetricInput, host) as never,
    getExplicitInput: () =>
      new Promise((resolve, reject) => {
        const save = (metric: Metric): void => {
          savePattern(metric.index, metric.timeField);
          resolve(metric as Partial<MetricInput>);
          modal.close();
        };
        const modal = core.overlays.openModal(mountPointOf(<MetricForm http={core.http} onSave={save} />));
        void modal.onClose.then(reject);
      }),
  };
}
