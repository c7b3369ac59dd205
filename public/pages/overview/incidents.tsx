import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { floorOf } from '../../../common/result';
import { formatCount } from '../../../common/wording';
import { AllClear } from '../../anomalies/all_clear';
import { formatOffset } from '../../app/format';
import { LIVE_REFRESH_MS, openEnded, useTimeRange } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { Choice } from '../../components/choice';
import { Section } from '../../components/page';
import { SeverityFilter, useSeverity } from '../../components/severity_filter';
import { TimePicker } from '../../components/time_picker';
import { IndexFilter, useIndexChoice } from '../../detectors/index_filter';
import { latestRange } from '../../detectors/periods';
import { Troubles } from '../../detectors/troubles';
import { IncidentList, IncidentSection, useIncidents } from '../../incidents/incident_list';
import { useIncidentList } from '../../incidents/queries';
import { Unlisted } from './unlisted';

const PAGE = 10;
const MARKS = {
  any: { text: 'All incidents', filter: {} },
  new: { text: 'Not yet marked', filter: { acknowledged: false, expected: false } },
  acknowledged: { text: 'Acknowledged', filter: { acknowledged: true } },
  expected: { text: 'Expected', filter: { expected: true } },
};
const MARK_NAMES = Object.keys(MARKS) as Array<keyof typeof MARKS>;

/** The open incidents, whatever the time range, and then the closed ones in it. */
export function Incidents({ all }: { all: ListedDetector[] }): ReactElement {
  const { choice, update } = useUrlState();
  const index = useIndexChoice(all);
  const range = useTimeRange(latestRange(index.detectors));
  const { span } = range;
  const severity = useSeverity();
  const mark = choice('mark', MARK_NAMES);
  const filter = { detector: index.ids, severity, ...MARKS[mark].filter };
  const open = useIncidents({ ...filter, state: 'open' }, 'score', PAGE);
  const ongoing = open.reply.data?.total ?? 0;
  const closed = useIncidentList({ ...filter, ...openEnded(range), state: 'closed', size: 0 }).data?.total;
  const empty = (
    <AllClear
      of={ongoing > 0 ? 'other incidents' : 'incidents'}
      scope={{ detectors: index.ids, min_score: floorOf(severity) }}
      span={span}
      filtered={mark !== 'any'}
      refreshMs={LIVE_REFRESH_MS}
      onShow={range.zoom}
    />
  );
  return (
    <>
      <div className="dwRow dwToolbar">
        <IndexFilter {...index} />
        <SeverityFilter />
        <Choice
          label="Marks"
          options={MARK_NAMES.map((name) => [name, MARKS[name].text])}
          value={mark}
          onChange={(next) => update({ mark: next === 'any' ? undefined : next })}
        />
        <span className="dwGrow" />
        <span className="dwNote">{formatOffset(span.to)}</span>
        <TimePicker range={range} />
      </div>
      <Troubles detectors={index.detectors} />
      {(ongoing > 0 || open.reply.error) && (
        <div className="dwOpenIncidents">
          <Section
            title="Ongoing"
            note={
              ongoing > 0 && `${formatCount(ongoing, 'incident')}${ongoing > 1 ? ', the worst first' : ''}`
            }
          >
            <IncidentList incidents={open} empty={null} />
          </Section>
        </div>
      )}
      <IncidentSection
        title={ongoing > 0 ? 'Closed' : 'In this time range'}
        filter={{ ...filter, ...openEnded(range), state: 'closed' }}
        size={PAGE}
        empty={empty}
      />
      {Boolean(closed) && <Unlisted detectors={index.detectors} span={span} onShow={range.zoom} />}
    </>
  );
}
