import { EuiButton } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { RuledDetector } from '../../../common/app/rules';
import { formatCount } from '../../../common/wording';
import { useSend } from '../../app/api';
import { formatSpan } from '../../app/format';
import type { Option } from '../../components/controls';
import { Section } from '../../components/page';
import { Empty, Loaded } from '../../components/states';
import { CalendarDialog } from './calendar_dialog';
import { RemovalDialog } from './editor_dialog';
import { firstFew, NameCell, SettingsTable } from './settings_table';
import {
  calendarRoute,
  useCalendars,
  useEvents,
  useRuledDetectors,
  type ListedCalendar,
  type ListedEvent,
} from './resources';

function targetsOf(detectors: RuledDetector[]): Option[] {
  return [
    { value: '_all', label: 'All detectors' },
    ...[...new Set(detectors.flatMap(({ groups }) => groups))].map((value) => ({ value, note: 'group' })),
    ...detectors.map(({ id, name }) => ({ value: id, label: name })),
  ];
}

function NextEvent({ events }: { events: ListedEvent[] }): ReactElement {
  const next = events.find(({ end_time }) => end_time > Date.now());
  return (
    <span className="dwLines">
      <span>
        {next ? `${next.description}, ${formatSpan(next.start_time, next.end_time)}` : 'None to come'}
      </span>
      <span className="dwNote">{formatCount(events.length, 'event')} in all</span>
    </span>
  );
}

export function CalendarsTab(): ReactElement {
  const [reply, eventsReply] = [useCalendars(), useEvents()];
  const send = useSend();
  const targets = targetsOf(useRuledDetectors().data?.detectors ?? []);
  const [editing, edit] = useState<{ calendar?: ListedCalendar }>();
  const [doomed, doom] = useState<ListedCalendar>();
  const eventsOf = (calendar?: ListedCalendar): ListedEvent[] =>
    (eventsReply.data?.events ?? []).filter(({ calendar_id }) => calendar_id === calendar?.calendar_id);
  const labelOf = (id: string): string => targets.find(({ value }) => value === id)?.label ?? id;
  const add = (
    <EuiButton size="s" iconType="plus" onClick={() => edit({})}>
      New calendar
    </EuiButton>
  );
  const table = (calendars: ListedCalendar[]): ReactElement => (
    <SettingsTable
      caption="Calendars"
      items={calendars}
      nameOf={({ calendar_id }) => calendar_id}
      onEdit={(calendar) => edit({ calendar })}
      onDelete={doom}
      columns={[
        {
          name: 'Name',
          width: '30%',
          render: ({ calendar_id, description }: ListedCalendar) => (
            <NameCell name={calendar_id} note={description} />
          ),
        },
        {
          name: 'Next event',
          render: (calendar: ListedCalendar) => <NextEvent events={eventsOf(calendar)} />,
        },
        {
          name: 'Applies to',
          width: '25%',
          render: ({ job_ids }: ListedCalendar) => firstFew(job_ids.map(labelOf), 2) || 'No detector',
        },
      ]}
    />
  );
  return (
    <Section title="Calendars" note="Periods that are known to be unusual" actions={add}>
      <Loaded reply={reply} what="the calendars">
        {({ calendars }) =>
          calendars.length === 0 ? (
            <Empty icon="calendar" title="No calendars yet">
              Enter maintenance windows and holidays, so that they raise no alarm and are not taken for
              normal.
            </Empty>
          ) : (
            <Loaded reply={eventsReply} what="the events">
              {() => table(calendars)}
            </Loaded>
          )
        }
      </Loaded>
      {editing && (
        <CalendarDialog
          calendar={editing.calendar}
          events={eventsOf(editing.calendar)}
          taken={(reply.data?.calendars ?? []).map(({ calendar_id }) => calendar_id)}
          targets={targets}
          onClose={() => edit(undefined)}
        />
      )}
      {doomed && (
        <RemovalDialog
          what={doomed.calendar_id}
          remove={() => send('DELETE', calendarRoute(doomed.calendar_id))}
          onClose={() => doom(undefined)}
        >
          The calendar and its {formatCount(eventsOf(doomed).length, 'event')} are deleted for good.
        </RemovalDialog>
      )}
    </Section>
  );
}
