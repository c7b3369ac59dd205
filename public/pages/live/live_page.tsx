import { max, sum } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { MINUTE } from '../../../common/duration';
import { AllClear } from '../../anomalies/all_clear';
import { SelectionChip, useSelection } from '../../anomalies/selection';
import { SwimLanes } from '../../anomalies/swim_lanes';
import { formatTally } from '../../anomalies/wording';
import { formatAgo, formatNumber, formatOffset } from '../../app/format';
import { LAST_DAY, openEnded, useTimeRange, type Span, type TimeRange } from '../../app/time_range';
import { useView } from '../../app/views';
import { Facts } from '../../components/facts';
import { IconButton } from '../../components/icon_button';
import { Card, Page, Section } from '../../components/page';
import { SeverityLabel } from '../../components/severity';
import { Loaded } from '../../components/states';
import { TimePicker } from '../../components/time_picker';
import { IndexFilter, useIndexChoice } from '../../detectors/index_filter';
import { NoDetectors } from '../../detectors/no_detectors';
import { Troubles } from '../../detectors/troubles';
import { IncidentSection } from '../../incidents/incident_list';
import { useIncidentList } from '../../incidents/queries';
import { useFullScreen } from './full_screen';
import { IndexBreakdown } from './index_breakdown';

interface FiguresProps {
  detectors: ListedDetector[];
  ids?: string[];
  span: Span;
}

function Figures({ detectors, ids: detector, span }: FiguresProps): ReactElement {
  const open = useIncidentList({ detector, state: 'open', size: 0 }).data?.total;
  const all = useIncidentList({ detector, ...span, size: 0 }).data?.total;
  const affected = detectors.filter(({ incidents }) => incidents > 0);
  const worst = max(affected, ({ score }) => score);
  const last = max(detectors, ({ last_anomaly }) => last_anomaly);
  const running = detectors.filter(({ status }) => status.state === 'running');
  return (
    <Facts
      as="figures"
      facts={[
        ['Ongoing incidents', formatNumber(open ?? NaN)],
        ['Incidents', formatNumber(all ?? NaN)],
        ['Anomalies', formatTally(sum(affected, ({ incidents }) => incidents))],
        ['Worst', worst === undefined ? 'None' : <SeverityLabel score={worst} />],
        ['Last anomaly', last === undefined ? 'Never' : formatAgo(last)],
        ['Running', `${running.length} of ${detectors.length}`],
      ]}
    />
  );
}

function Overview({ all, range }: { all: ListedDetector[]; range: TimeRange }): ReactElement {
  const index = useIndexChoice(all);
  const { detectors, ids } = index;
  const scope = { detectors: ids };
  const [selection, select] = useSelection();
  const chosen = detectors.find(({ id }) => id === selection.key);
  const detector = chosen ? [chosen.id] : ids;
  const span = selection.span ?? range.span;
  return (
    <div className="dwStack">
      <Troubles detectors={detectors} />
      <Card label="Summary">
        <div className="dwRow">
          <div className="dwGrow">
            <Figures detectors={detectors} ids={ids} span={openEnded(range)} />
          </div>
          <IndexFilter {...index} />
        </div>
      </Card>
      <div className="dwSplit">
        <Section title="Timeline" note="Anomalies by detector">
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
        filter={{ detector, ...(selection.span ?? openEnded(range)) }}
        size={10}
        empty={<AllClear of="incidents" scope={{ detectors: detector }} span={span} />}
      >
        <SelectionChip name={chosen?.name} />
      </IncidentSection>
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
