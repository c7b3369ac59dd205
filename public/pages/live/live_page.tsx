import { EuiCallOut } from '@elastic/eui';
import { max, sum } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { MINUTE } from '../../../common/duration';
import { formatCount } from '../../../common/wording';
import { LinkedFlyout, useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { IncidentSection, useIncidents } from '../../anomalies/incident_table';
import { SelectionChip, useSelection } from '../../anomalies/selection';
import { SwimLanes } from '../../anomalies/swim_lanes';
import { formatTally } from '../../anomalies/wording';
import { formatAgo, formatNumber, formatOffset } from '../../app/format';
import { detectorPath, PATHS } from '../../app/paths';
import { LAST_DAY, useTimeRange, type TimeRange } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { useView } from '../../app/views';
import { Choice } from '../../components/choice';
import { Facts } from '../../components/facts';
import { IconButton } from '../../components/icon_button';
import { Link } from '../../components/link';
import { Card, Page, Section } from '../../components/page';
import { SeverityLabel } from '../../components/severity';
import { Loaded } from '../../components/states';
import { TimePicker } from '../../components/time_picker';
import { NoDetectors } from '../../detectors/no_detectors';
import { useFullScreen } from './full_screen';
import { IndexBreakdown, sourceName } from './index_breakdown';

const TROUBLES_SHOWN = 3;

function Troubles({ detectors }: { detectors: ListedDetector[] }): ReactElement | null {
  const troubled = detectors.filter(({ status }) => status.troubled);
  if (troubled.length === 0) return null;
  const title = `${formatCount(troubled.length, 'detector needs', 'detectors need')} attention`;
  return (
    <EuiCallOut size="s" color="warning" iconType="alert" title={title} className="dwCallOut">
      {troubled.slice(0, TROUBLES_SHOWN).map(({ id, name, status }) => (
        <div key={id}>
          <Link to={detectorPath(id)}>{name}</Link>: {status.reason}
        </div>
      ))}
      {troubled.length > TROUBLES_SHOWN && <Link to={`${PATHS.detectors}?state=troubled`}>Show all</Link>}
    </EuiCallOut>
  );
}

function Figures({ detectors }: { detectors: ListedDetector[] }): ReactElement {
  const affected = detectors.filter(({ incidents }) => incidents > 0);
  const worst = max(affected, ({ score }) => score);
  const last = max(detectors, ({ last_anomaly }) => last_anomaly);
  const running = detectors.filter(({ status }) => status.state === 'running');
  return (
    <Facts
      as="figures"
      facts={[
        ['Anomalies', formatTally(sum(affected, ({ incidents }) => incidents))],
        ['Worst', worst === undefined ? 'None' : <SeverityLabel score={worst} />],
        ['Last anomaly', last === undefined ? 'Never' : formatAgo(last)],
        ['Detectors with anomalies', formatNumber(affected.length)],
        ['Running', `${running.length} of ${detectors.length}`],
      ]}
    />
  );
}

function Overview({ all, range }: { all: ListedDetector[]; range: TimeRange }): ReactElement {
  const { choice, update } = useUrlState();
  const sources = [...new Set(all.map(sourceName))].sort();
  const source = choice('index', ['', ...sources]);
  const detectors = all.filter((detector) => source === '' || sourceName(detector) === source);
  const scope = { detectors: source === '' ? undefined : detectors.map(({ id }) => id) };
  const [selection, select] = useSelection();
  const chosen = detectors.find(({ id }) => id === selection.key);
  const incidents = useIncidents(
    chosen ? { detectors: [chosen.id] } : scope,
    selection.span ?? range.span,
    'time',
  );
  return (
    <div className="dwStack">
      <Troubles detectors={detectors} />
      <Card label="Summary">
        <div className="dwRow">
          <div className="dwGrow">
            <Figures detectors={detectors} />
          </div>
          <Choice
            label="Index"
            options={[['', 'All indices'], ...sources.map((name) => [name, name] as const)]}
            value={source}
            onChange={(index) => update({ index, lane: undefined, cell: undefined })}
          />
        </div>
      </Card>
      <div className="dwSplit">
        <Section title="Timeline" note="By detector">
          <SwimLanes
            label="Anomalies by detector"
            scope={scope}
            span={range.span}
            intervalMs={MINUTE}
            by="detector"
            measure="severity"
            nameOf={({ key }) => all.find(({ id }) => id === key)?.name ?? key}
            selection={selection}
            onSelect={select}
          />
        </Section>
        <Section title="By index">
          <IndexBreakdown detectors={detectors} range={range.text} />
        </Section>
      </div>
      <IncidentSection
        title="Latest anomalies"
        incidents={incidents}
        acrossDetectors
        onOpen={useOpenAnomaly()}
      >
        <SelectionChip name={chosen?.name} />
      </IncidentSection>
      <LinkedFlyout />
    </div>
  );
}

export function LivePage(): ReactElement {
  const range = useTimeRange(LAST_DAY);
  const reply = useView('listing', range.span);
  const [full, toggle] = useFullScreen();
  return (
    <Page
      title="Live"
      description={`What all detectors find, as they find it. Times are in ${formatOffset(range.span.to)}.`}
      actions={
        <>
          <TimePicker range={range} />
          <IconButton
            icon={full ? 'fullScreenExit' : 'fullScreen'}
            label={full ? 'Exit full screen' : 'Full screen'}
            onClick={toggle}
          />
        </>
      }
    >
      <Loaded reply={reply} what="the detectors" height={240}>
        {({ detectors }) =>
          detectors.length > 0 ? <Overview all={detectors} range={range} /> : <NoDetectors />
        }
      </Loaded>
    </Page>
  );
}
