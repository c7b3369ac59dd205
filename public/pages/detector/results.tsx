import React, { type ReactElement } from 'react';
import { isSplit } from '../../../common/app/analyses';
import type { Detector } from '../../../common/detector';
import type { Run } from '../../../common/run';
import { LinkedFlyout, useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { IncidentSection, useIncidents } from '../../anomalies/incident_table';
import { SelectionChip, useSelection } from '../../anomalies/selection';
import { subjectName } from '../../anomalies/wording';
import { formatOffset } from '../../app/format';
import { useTimeRange, type RangeText } from '../../app/time_range';
import { useView } from '../../app/views';
import { SeverityFilter, useMinScore } from '../../components/severity_filter';
import { TimePicker } from '../../components/time_picker';
import { EntityPicker } from '../../detectors/entity_picker';
import { EntityHeatMap } from './entity_heat_map';
import { FeatureSection } from './feature_section';
import { useFollowing } from './following';

interface Props {
  detector: Detector;
  run: Run;
  /** The time range until the URL gives one. */
  initial: RangeText;
}

/** A run's heat map, charts and anomalies over the page's time range. */
export function Results({ detector, run, initial }: Props): ReactElement {
  const history = run.kind === 'historical' ? run.task_id : undefined;
  const range = useTimeRange(initial);
  const [{ key, span = range.span }, select] = useSelection();
  const split = detector.analyses.some(isSplit);
  const scope = { detectors: [detector.id], history, min_score: useMinScore() };
  const charts = useView('series', { detector: detector.id, history, series_id: key, ...range.span });
  const incidents = useIncidents({ ...scope, series_id: key }, span, 'time');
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
      {split && <EntityHeatMap detector={detector} scope={scope} span={range.span} />}
      <FeatureSection reply={charts} run={run} picker={picker} onZoom={range.zoom} />
      <IncidentSection incidents={incidents} onOpen={useOpenAnomaly()}>
        <SelectionChip name={key === undefined ? undefined : subject ? subjectName(subject) : 'One series'} />
      </IncidentSection>
      <LinkedFlyout history={history} />
    </>
  );
}
