import { min } from 'd3-array';
import React, { useState, type ComponentType, type ReactElement } from 'react';
import type { FieldFilter, QueryInput, ScopeInput } from '../../common/app/queries';
import type { Lane, ListedDetector } from '../../common/app/replies';
import { severityOf } from '../../common/result';
import { AllClear } from '../anomalies/all_clear';
import { AnomalyTable, useAnomalies } from '../anomalies/anomaly_table';
import { laneScope } from '../anomalies/lane_scope';
import { SwimLanes } from '../anomalies/swim_lanes';
import { subjectName } from '../anomalies/wording';
import { formatValue } from '../app/format';
import { useServices } from '../app/services';
import { rangeText, type Span } from '../app/time_range';
import { useView } from '../app/views';
import { ROW_HEIGHT, type Selection } from '../charts/heat_map';
import { hasPoints, SeriesCharts } from '../charts/series_charts';
import { Empty, Loaded } from '../components/states';
import { IncidentList, useIncidents } from '../incidents/incident_list';
import type { PanelInput, ResultPanelType } from './kinds';

interface Props {
  input: PanelInput;
  detectors: ListedDetector[];
  scope: ScopeInput & { filters: FieldFilter[]; min_score: number };
  span: Span;
  height: number;
  onOpen(anomalyId: string | undefined): void;
}

/** Pixels that a chart's caption takes, and those that a heat map needs besides its rows. */
const CAPTION = 32;
const HEAT_MAP_FRAME = 90;
const INCIDENTS_SHOWN = 10;

function Incidents({ scope, span }: Props): ReactElement {
  const { detectors, filters, min_score } = scope;
  const entity = filters.map(({ name, values }) => `${name}=${values[0]}`);
  const severity = severityOf(min_score);
  const incidents = useIncidents(
    { detector: detectors, severity, entity, ...span },
    'state',
    INCIDENTS_SHOWN,
    true,
  );
  const empty = (
    <AllClear of="incidents" scope={{ detectors, min_score }} span={span} filtered={entity.length > 0} />
  );
  return <IncidentList incidents={incidents} empty={empty} />;
}

function Chart({ input, detectors, scope, span, height, onOpen }: Props): ReactElement {
  const { timefilter } = useServices().plugins.data.query.timefilter;
  const { history, filters, min_score } = scope;
  const reply = useView('series', {
    detector: detectors[0].id,
    history,
    series_id: input.series_id,
    filters,
    ...span,
  });
  return (
    <Loaded reply={reply} what="the chart">
      {(series) => {
        if (!hasPoints(series)) return <Empty icon="visLine" title="No results in this time range" />;
        const prefix = series.subject ? `${subjectName({ ...series.subject, analysis: undefined })} · ` : '';
        const features = series.features.map((feature) => ({ ...feature, name: prefix + feature.name }));
        return (
          <SeriesCharts
            series={{
              ...series,
              features,
              markers: series.markers.filter(({ score }) => score >= min_score),
            }}
            height={Math.max(80, Math.floor(height / features.length) - CAPTION)}
            onZoom={(zoomed) => timefilter.setTime(rangeText(zoomed))}
            onOpen={({ incident_id }) => onOpen(incident_id)}
          />
        );
      }}
    </Loaded>
  );
}

function Table({ detectors, scope, span, onOpen }: Props): ReactElement {
  const anomalies = useAnomalies(scope, span, 'time');
  return (
    <AnomalyTable
      anomalies={anomalies}
      acrossDetectors={detectors.length > 1}
      onOpen={({ id }) => onOpen(id)}
    />
  );
}

/** A selected cell's anomalies are listed under it. */
function HeatMap(props: Props): ReactElement {
  const { input, detectors, scope, span, height } = props;
  const [selection, select] = useState<Selection>({});
  const entities = scope.detectors?.length === 1 && detectors[0].split;
  const by: QueryInput<'lanes'>['by'] = input.field
    ? { field: input.field }
    : entities
      ? 'series'
      : 'detector';
  const nameOf = ({ key, subject }: Lane): string =>
    subject
      ? subjectName(subject)
      : input.field
        ? formatValue(key)
        : (detectors.find(({ id }) => id === key)?.name ?? key);
  return (
    <>
      <SwimLanes
        label="Anomaly heat map"
        scope={scope}
        span={span}
        intervalMs={min(detectors, ({ interval_ms }) => interval_ms) ?? 0}
        by={by}
        measure="severity"
        size={Math.max(3, Math.min(50, Math.floor((height - HEAT_MAP_FRAME) / ROW_HEIGHT)))}
        nameOf={nameOf}
        selection={selection}
        onSelect={select}
      />
      {(selection.key !== undefined || selection.span) && (
        <div key={JSON.stringify(selection)} ref={reveal} className="dwPanel__selection">
          <Table {...props} scope={laneScope(scope, by, selection.key)} span={selection.span ?? span} />
        </div>
      )}
    </>
  );
}

function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

export const CONTENTS: Record<ResultPanelType, ComponentType<Props>> = {
  driftwood_incidents: Incidents,
  driftwood_chart: Chart,
  driftwood_heat_map: HeatMap,
  driftwood_table: Table,
};
