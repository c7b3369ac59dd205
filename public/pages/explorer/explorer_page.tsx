import { min } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { labelOf } from '../../../common/result_keys';
import { AnomalySection, useAnomalies } from '../../anomalies/anomaly_table';
import { LinkedFlyout, useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { laneScope } from '../../anomalies/lane_scope';
import { MeasureToggle, useMeasure } from '../../anomalies/measure';
import { SelectionChip, useSelection } from '../../anomalies/selection';
import { SwimLanes } from '../../anomalies/swim_lanes';
import { formatOffset, formatValue } from '../../app/format';
import { LAST_WEEK, rangeText, useTimeRange, type TimeRange } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { Chip } from '../../components/chip';
import { Choice, Toggle } from '../../components/choice';
import { ComboBox } from '../../components/combo_box';
import { useDebounced } from '../../components/debounced';
import { Page, Section } from '../../components/page';
import { SearchField } from '../../components/search_field';
import { SeverityFilter } from '../../components/severity_filter';
import { Loaded } from '../../components/states';
import { TimePicker } from '../../components/time_picker';
import { useListing } from '../../detectors/listing';
import { NoDetectors } from '../../detectors/no_detectors';
import { analysedSpan, latestRange } from '../../detectors/periods';
import { NO_SELECTION, useExplorerState, type ExplorerState } from './explorer_state';
import { TopInfluencers } from './top_influencers';

const RUNS = [
  ['live', 'Real time'],
  ['latest', 'Historical'],
] as const;

function Toolbar({ all, state }: { all: ListedDetector[]; state: ExplorerState }): ReactElement {
  const { update } = useUrlState();
  const { chosen, labels, setLabels, scope } = state;
  const option = ({ id, name }: ListedDetector): { label: string; value: string } => ({
    label: name,
    value: id,
  });
  return (
    <>
      <div className="dwRow">
        <div className="dwGrow">
          <ComboBox<string>
            label="Detectors"
            placeholder="All detectors"
            options={all.map(option)}
            selectedOptions={chosen.map(option)}
            onChange={(options) =>
              update({ detector: options.flatMap(({ value }) => value ?? []), ...NO_SELECTION })
            }
          />
        </div>
        <Toggle
          label="Results"
          options={RUNS}
          value={scope.history ? 'latest' : 'live'}
          onChange={(run) =>
            update({ run: run === 'live' ? undefined : run, from: undefined, to: undefined, ...NO_SELECTION })
          }
        />
        <SeverityFilter />
      </div>
      {labels.length > 0 && (
        <div className="dwRow dwRow--tight dwRow--wrap">
          <span className="dwNote">Only</span>
          {labels.map((label) => (
            <Chip
              key={labelOf(label)}
              text={`${label.name}: ${formatValue(label.value)}`}
              onRemove={() => setLabels(labels.filter((other) => other !== label))}
            />
          ))}
        </div>
      )}
    </>
  );
}

function Explorer({ all, range }: { all: ListedDetector[]; range: TimeRange }): ReactElement {
  const { params, update } = useUrlState();
  const state = useExplorerState(all);
  const { chosen, scope, by, views, view, labels, setLabels } = state;
  const [selection, select] = useSelection();
  const search = params.get('search') ?? '';
  const settled = useDebounced(search);
  const byField = typeof by === 'object';
  const nameOf = (key: string): string =>
    byField ? formatValue(key) : (all.find(({ id }) => id === key)?.name ?? key);

  const { key, span = range.span } = selection;
  const selected = laneScope(scope, by, key);
  const anomalies = useAnomalies(selected, span, 'severity');
  return (
    <div className="dwStack">
      <Toolbar all={all} state={state} />
      <div className="dwSplit dwSplit--narrow">
        <div className="dwStack">
          <Section
            title="Timeline"
            actions={
              <>
                {byField && (
                  <SearchField
                    label="Search values"
                    value={search}
                    onChange={(text) => update({ search: text }, 'replace')}
                  />
                )}
                <Choice
                  labelled
                  label="View by"
                  options={views}
                  value={view}
                  onChange={(next) => update({ by: next, search: undefined, ...NO_SELECTION })}
                />
                <MeasureToggle />
              </>
            }
          >
            <SwimLanes
              key={view}
              label="Swim lanes"
              scope={scope}
              span={range.span}
              intervalMs={min(chosen.length > 0 ? chosen : all, ({ interval_ms }) => interval_ms) ?? 0}
              by={by}
              measure={useMeasure()}
              search={byField ? settled : ''}
              nameOf={(row) => nameOf(row.key)}
              selection={selection}
              onSelect={select}
            />
          </Section>
          <AnomalySection anomalies={anomalies} acrossDetectors influencers onOpen={useOpenAnomaly()}>
            <SelectionChip name={key === undefined ? undefined : nameOf(key)} />
          </AnomalySection>
        </div>
        <div>
          <TopInfluencers scope={selected} span={span} onFilter={(label) => setLabels([...labels, label])} />
        </div>
      </div>
      <LinkedFlyout history={scope.history} />
    </div>
  );
}

export function ExplorerPage(): ReactElement {
  const listing = useListing();
  const all = listing.data?.detectors ?? [];
  const { chosen, scope } = useExplorerState(all);
  const shown = chosen.length > 0 ? chosen : all;
  const analysed = analysedSpan(shown);
  const live = latestRange(shown.map(({ analysis, ...detector }) => detector));
  const range = useTimeRange(scope.history ? (analysed ? rangeText(analysed) : LAST_WEEK) : live);
  return (
    <Page
      title="Explorer"
      description={`What went wrong together, and who was behind it. Times are in ${formatOffset(range.span.to)}.`}
      actions={<TimePicker range={range} />}
    >
      <Loaded reply={listing} what="the detectors" height={240}>
        {({ detectors }) =>
          detectors.length > 0 ? <Explorer all={detectors} range={range} /> : <NoDetectors />
        }
      </Loaded>
    </Page>
  );
}
