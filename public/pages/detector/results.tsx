import React, { useEffect, useRef, type ReactElement, type RefObject } from 'react';
import { isSplit } from '../../../common/app/analyses';
import type { ScopeInput } from '../../../common/app/queries';
import type { Replies } from '../../../common/app/replies';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import type { Run } from '../../../common/run';
import { LinkedFlyout, useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { IncidentSection, useIncidents } from '../../anomalies/incident_table';
import { MeasureToggle, useMeasure } from '../../anomalies/measure';
import { SelectionChip, useSelection } from '../../anomalies/selection';
import { SwimLanes } from '../../anomalies/swim_lanes';
import { subjectName } from '../../anomalies/wording';
import { useReload } from '../../app/api';
import { formatLength, formatOffset } from '../../app/format';
import { useTimeRange, type RangeText, type Span } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { useView } from '../../app/views';
import { hasPoints, SeriesCharts } from '../../charts/series_charts';
import { useDebounced } from '../../components/debounced';
import { Section } from '../../components/page';
import { SearchField } from '../../components/search_field';
import { SeverityFilter, useMinScore } from '../../components/severity_filter';
import { Empty, Loaded } from '../../components/states';
import { TimePicker } from '../../components/time_picker';
import { EntityPicker } from '../../detectors/entity_picker';

/** Results are searchable a moment after the run reports them. */
const SETTLING_MS = 1.2 * SECOND;

/** Reloads the page's data when the run has moved on, however fast it moves. */
function useFollowing({ cursor, state }: Run): void {
  const reload = useReload();
  const seen = useRef(`${cursor} ${state}`);
  useEffect(() => {
    if (seen.current === `${cursor} ${state}`) return;
    seen.current = `${cursor} ${state}`;
    setTimeout(reload, SETTLING_MS);
  }, [cursor, state, reload]);
}

/** A ref whose element is scrolled into view when `cause` changes to something. */
function useRevealed(cause: string | undefined): RefObject<HTMLDivElement> {
  const element = useRef<HTMLDivElement>(null);
  const last = useRef(cause);
  useEffect(() => {
    if (cause !== undefined && cause !== last.current) element.current?.scrollIntoView({ block: 'nearest' });
    last.current = cause;
  }, [cause]);
  return element;
}

function EntityHeatMap({
  detector,
  scope,
  span,
}: {
  detector: Detector;
  scope: ScopeInput;
  span: Span;
}): ReactElement {
  const { params, update } = useUrlState();
  const [selection, select] = useSelection();
  const search = params.get('search') ?? '';
  return (
    <Section
      title="Heat map"
      note="Choose a cell or a name to see its charts"
      actions={
        <>
          <SearchField
            label="Search entities"
            value={search}
            onChange={(text) => update({ search: text }, 'replace')}
          />
          <MeasureToggle />
        </>
      }
    >
      <SwimLanes
        label="Anomalies by entity"
        scope={scope}
        span={span}
        intervalMs={detector.interval_ms}
        by="series"
        longNames={detector.categorization !== undefined || detector.analyses.length > 1}
        measure={useMeasure()}
        search={useDebounced(search)}
        nameOf={({ key, subject }) => (subject ? subjectName(subject) : key)}
        selection={selection}
        onSelect={select}
      />
    </Section>
  );
}

function chartNote(series: Replies['series'] | undefined, automatic: boolean): string {
  const reduced =
    series && series.step_ms > series.interval_ms ? `a point for each ${formatLength(series.step_ms)}` : '';
  const worst =
    automatic && series?.subject && series.markers.length > 0 ? 'the entity with the worst anomaly' : '';
  const text = [worst, reduced, 'drag to zoom'].filter(Boolean).join(' · ');
  return text[0].toUpperCase() + text.slice(1);
}

/** A run's heat map, charts and anomalies over the page's time range. */
export function Results({
  detector,
  run,
  initial,
}: {
  detector: Detector;
  run: Run;
  initial: RangeText;
}): ReactElement {
  const history = run.kind === 'historical' ? run.task_id : undefined;
  const range = useTimeRange(initial);
  const [selection, select] = useSelection();
  const open = useOpenAnomaly();
  const split = detector.analyses.some(isSplit);
  const scope = { detectors: [detector.id], history, min_score: useMinScore() };
  const charts = useView('series', {
    detector: detector.id,
    history,
    series_id: selection.key,
    ...range.span,
  });
  const incidents = useIncidents(
    { ...scope, series_id: selection.key },
    selection.span ?? range.span,
    'time',
  );
  const subject = charts.data?.subject;
  const name = subject && subjectName(subject);
  const features = useRevealed(split && selection.key !== undefined ? JSON.stringify(selection) : undefined);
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
      <div ref={features} className="dwReveal">
        <Section
          title="Features"
          note={chartNote(charts.data, selection.key === undefined)}
          actions={
            split && (
              <EntityPicker
                detector={detector.id}
                history={history}
                chosen={subject}
                onChange={(chosen) => select({ key: chosen?.series_id })}
              />
            )
          }
        >
          <Loaded reply={charts} what="the charts" height={280}>
            {(series) =>
              hasPoints(series) ? (
                <SeriesCharts
                  series={{
                    ...series,
                    markers: series.markers.filter(({ score }) => score >= scope.min_score),
                  }}
                  grades={series.grades.length > 0}
                  height={series.features.length > 2 ? 124 : series.features.length > 1 ? 150 : 200}
                  highlight={selection.span}
                  onZoom={range.zoom}
                  onOpen={open}
                />
              ) : (
                <Empty icon="visLine" title="No results in this time range">
                  {run.open && (run.backlog || run.cursor === undefined)
                    ? 'They appear here as the data is read.'
                    : 'Choose another range.'}
                </Empty>
              )
            }
          </Loaded>
        </Section>
      </div>
      <IncidentSection incidents={incidents} onOpen={open}>
        <SelectionChip name={selection.key === undefined ? undefined : (name ?? 'One entity')} />
      </IncidentSection>
      <LinkedFlyout history={history} />
    </>
  );
}
