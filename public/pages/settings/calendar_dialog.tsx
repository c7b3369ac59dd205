import { EuiFieldText, EuiFormRow } from '@elastic/eui';
import moment from 'moment-timezone';
import React, { useRef, useState, type ReactElement } from 'react';
import { HOUR } from '../../../common/duration';
import { useSend } from '../../app/api';
import { formatOffset } from '../../app/format';
import { AddButton, Picker, ProblemText, type Option } from '../../components/controls';
import { IconButton } from '../../components/icon_button';
import { removedAt, replacedAt } from '../../components/list_edits';
import { EditorDialog, NameFields } from './editor_dialog';
import { calendarRoute, nameProblem, type ListedCalendar, type ListedEvent } from './resources';
import { TimeInput, timeOf, timeText } from './time_input';

interface EventDraft {
  description: string;
  start: string;
  end: string;
  /** What it was when the dialog opened. */
  stored?: ListedEvent;
}

const draftOf = (stored: ListedEvent): EventDraft => ({
  description: stored.description,
  start: timeText(stored.start_time),
  end: timeText(stored.end_time),
  stored,
});

const isKept = (event: EventDraft): boolean =>
  event.stored !== undefined && JSON.stringify(event) === JSON.stringify(draftOf(event.stored));

function eventProblem(event: EventDraft): string | undefined {
  if (isKept(event)) return undefined;
  if (event.description.trim() === '') return 'Say what the event is.';
  if (Number.isNaN(timeOf(event.start) + timeOf(event.end))) return 'Give a date and a time for both ends.';
  return timeOf(event.end) > timeOf(event.start) ? undefined : 'The event must end after it starts.';
}

interface Props {
  calendar?: ListedCalendar;
  events: ListedEvent[];
  taken: string[];
  targets: Option[];
  onClose(): void;
}

export function CalendarDialog({ calendar, events: stored, taken, targets, onClose }: Props): ReactElement {
  const send = useSend();
  const [naming, setNaming] = useState({
    name: calendar?.calendar_id ?? '',
    description: calendar?.description ?? '',
  });
  const [covered, setCovered] = useState(calendar?.job_ids ?? ['_all']);
  const [events, setEvents] = useState(() => stored.map(draftOf));
  const [others] = useState(calendar ? [] : taken);
  // What the server holds, so that saving again after a failure repeats no step.
  const held = useRef({ exists: calendar !== undefined, ids: stored.map(({ event_id }) => event_id) });
  const problem = nameProblem(naming.name, others);

  const save = async (): Promise<void> => {
    const path = calendarRoute(naming.name);
    const body = { description: naming.description, job_ids: covered };
    await (held.current.exists ? send('POST', `${path}/_update`, body) : send('PUT', path, body));
    held.current.exists = true;
    const kept = events.filter(isKept).map((event) => event.stored?.event_id);
    const outdated = held.current.ids.filter((id) => !kept.includes(id));
    const fresh = events
      .filter((event) => !isKept(event))
      .map(({ stored: was, description, start, end }) => ({
        ...was,
        description,
        start_time: timeOf(start),
        end_time: timeOf(end),
      }));
    if (fresh.length > 0) {
      const added = await send<{ events: ListedEvent[] }>('POST', `${path}/events`, { events: fresh });
      held.current.ids.push(...added.events.map(({ event_id }) => event_id));
    }
    for (const id of outdated) {
      await send('DELETE', `${path}/events/${encodeURIComponent(id)}`);
      held.current.ids = held.current.ids.filter((other) => other !== id);
    }
  };
  const add = (): void => {
    const start = moment().startOf('hour').valueOf() + HOUR;
    setEvents([...events, { description: '', start: timeText(start), end: timeText(start + 2 * HOUR) }]);
  };
  return (
    <EditorDialog
      title={calendar ? 'Edit calendar' : 'New calendar'}
      what="calendar"
      valid={!problem && !events.some(eventProblem)}
      save={save}
      onClose={onClose}
    >
      {(insist) => (
        <>
          <NameFields
            value={naming}
            fixed={held.current.exists}
            problem={insist ? problem : undefined}
            onChange={setNaming}
          />
          <EuiFormRow fullWidth display="rowCompressed" label="Applies to">
            <Picker
              label="Applies to"
              placeholder="No detector yet"
              options={targets}
              values={covered}
              onChange={(next) =>
                setCovered(next[next.length - 1] === '_all' ? ['_all'] : next.filter((id) => id !== '_all'))
              }
            />
          </EuiFormRow>
          <div className="dwItems">
            <h3 className="dwSubheading">
              Events{' '}
              <span className="dwNote">
                Nothing is reported or learned during one. Times are in {formatOffset(Date.now())}.
              </span>
            </h3>
            {events.map((event, index) => {
              const change = (part: Partial<EventDraft>): void =>
                setEvents(replacedAt(events, index, { ...event, ...part }));
              return (
                <div key={index} role="group" aria-label={`Event ${index + 1}`}>
                  <div className="dwItem__line dwItem__line--event">
                    <EuiFieldText
                      compressed
                      fullWidth
                      aria-label="Event"
                      placeholder="Such as Database upgrade"
                      value={event.description}
                      onChange={({ target }) => change({ description: target.value })}
                    />
                    <TimeInput label="Start" text={event.start} onChange={(start) => change({ start })} />
                    <TimeInput label="End" text={event.end} onChange={(end) => change({ end })} />
                    <IconButton
                      icon="trash"
                      label="Remove event"
                      onClick={() => setEvents(removedAt(events, index))}
                    />
                  </div>
                  <ProblemText problem={insist ? eventProblem(event) : undefined} />
                </div>
              );
            })}
            <AddButton onClick={add}>Add event</AddButton>
          </div>
        </>
      )}
    </EditorDialog>
  );
}
