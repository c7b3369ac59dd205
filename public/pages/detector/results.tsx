import React, { type ReactElement, type ReactNode } from 'react';
import { isSplit } from '../../../common/app/analyses';
import type { Detector } from '../../../common/detector';
import type { Run } from '../../../common/run';
import { AllClear } from '../../anomalies/all_clear';
import { AnomalySection, useAnomalies } from '../../anomalies/anomaly_table';
import { LinkedFlyout, useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { SelectionChip, useSelection } from '../../anomalies/selection';
import { surroundings } from '../../anomalies/surroundings';
import { subjectName } from '../../anomalies/wording';
import { formatOffset } from '../../app/format';
import { openEnded, useTimeRange, type RangeText } from '../../app/time_range';
import { useView } from '../../app/views';
import { SeverityFilter, useMinScore, useSeverity } from '../../components/severity_filter';
import { TimePicker } from '../../components/time_picker';
import { EntityPicker } from '../../detectors/entity_picker';
import { IncidentSection } from '../../incidents/incident_list';
import { EntityHeatMap } from './entity_heat_map';
import { FeatureSection } from './feature_section';
import { useFollowing } from './following';

const INCIDENTS_SHOWN = 5;

interface Props {
  detector: Detector;
  run: Run;
  /** The time range until the URL gives one. */
  initial: RangeText;
  /** Goes between the incidents and the rest. */
  children?: ReactNode;
}

/** A detector's incidents, and a run's heat map, charts and anomalies over the page's time range. */
export function Results({ detector, run, initial, children }: Props): ReactElement {
  const history = run.kind === 'historical' ? run.task_id : undefined;
  const range = useTimeRange(initial);
  const [{ key, span: cell }, select] = useSelection();
  const severity = useSeverity();
  const split = detector.analyses.some(isSplit);
  const scope = { detectors: [detector.id], history, min_score: useMinScore() };
  const charted = cell ? surroundings(cell, detector.interval_ms, 1) : range.span;
  const charts = useView('series', { detector: detector.id, history, series_id: key, ...charted });
  const anomalies = useAnomalies({ ...scope, series_id: key }, cell ?? range.span, 'time');
  const subject = charts.data?.subject;
  const picker = split && (
    <EntityPicker
      detector={detector.id}
      history={history}
      chosen={subject}
      onChange={(chosen) => select({ key: chosen?.series_id })}
    />
  );
  useFollowing(run);
  return (
    <>
      <div className="dwRow">
        <SeverityFilter />
        <span className="dwGrow" />
        <span className="dwNote">{formatOffset(range.span.to)}</span>
        <TimePicker range={range} />
      </div>
      <IncidentSection
        filter={{ detector: [detector.id], severity, ...openEnded(range) }}
        size={INCIDENTS_SHOWN}
        empty={<AllClear of="incidents" scope={scope} span={range.span} onShow={range.zoom} />}
      />
      {children}
      {split && <EntityHeatMap detector={detector} scope={scope} span={range.span} />}
      <FeatureSection reply={charts} run={run} picker={picker} onZoom={range.zoom} />
      <AnomalySection anomalies={anomalies} onOpen={useOpenAnomaly()}>
        <SelectionChip name={key === undefined ? undefined : subject ? subjectName(subject) : 'One series'} />
      </AnomalySection>
      <LinkedFlyout history={history} />
    </>
  );
}
