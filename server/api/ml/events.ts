import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { InputError, NotFoundError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import {
  scheduledEventSchema,
  timeShiftSchema,
  type Calendar,
  type ScheduledEvent,
} from '../../../common/rule';
import { flag, numeric } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import type { Context } from '../context';
import { route } from '../http/route';
import { CALENDAR, changeCalendar, matchCalendars } from './calendars';
import { noJob } from './lookup';
import { onPage, pagingFields } from './paging';
import { ACKNOWLEDGED } from './replies';
import { bound, moment, section } from '../../dialects/ml/spellings';

const eventSchema = section(
  {
    description: z.string(),
    start_time: moment,
    end_time: moment,
    skip_result: flag.optional(),
    skip_results: flag.optional(),
    skip_model_update: flag.optional(),
    force_time_shift: numeric(timeShiftSchema).optional(),
  },
  ['calendar_id', 'event_id'],
);

function eventOf({
  skip_results,
  skip_result = skip_results,
  ...event
}: z.output<typeof eventSchema>): object {
  return { id: randomBytes(10).toString('hex'), ...event, skip_result };
}

function describeEvent(calendarId: string, { id, ...event }: ScheduledEvent): JsonObject {
  return { calendar_id: calendarId, event_id: id, ...event };
}

/** The calendars that apply to a job or a group. */
async function calendarsOf(jobId: string, calendars: Calendar[], { catalog }: Context): Promise<Calendar[]> {
  const detectors = await catalog.list('all');
  const job = detectors.find(({ id }) => id === jobId);
  if (!job && !detectors.some(({ groups }) => groups.includes(jobId))) throw noJob(jobId);
  const names = ['_all', jobId, ...(job?.groups ?? [])];
  return calendars.filter(({ detector_ids }) => detector_ids.some((id) => names.includes(id)));
}

export const eventRoutes = [
  route({
    methods: ['POST'],
    path: `${CALENDAR}/events`,
    summary: 'Add events. Running jobs follow from their next bucket',
    body: section({ events: z.array(eventSchema).min(1) }),
    async handle({ params: { calendar_id: id }, body }, context) {
      const { events } = parse(z.object({ events: z.array(scheduledEventSchema) }), {
        events: body.events.map(eventOf),
      });
      await changeCalendar(context, id, (calendar) => ({
        ...calendar,
        events: [...calendar.events, ...events],
      }));
      return { events: events.map((event) => describeEvent(id, event)) };
    },
  }),
  route({
    methods: ['GET'],
    path: `${CALENDAR}/events`,
    summary: 'Get the events of calendars, earliest first',
    query: z.strictObject({ ...pagingFields, start: bound, end: bound, job_id: z.string().optional() }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { start = -Infinity, end = Infinity, job_id } = query;
      if (job_id && !['_all', '*'].includes(params.calendar_id))
        throw new InputError('job_id', 'goes only with the calendar _all; use that');
      const matched = await matchCalendars(context, params.calendar_id);
      const events = (job_id ? await calendarsOf(job_id, matched, context) : matched)
        .flatMap(({ id, events }) => events.map((event) => ({ id, event })))
        .filter(({ event }) => event.end_time > start && event.start_time < end)
        .sort((a, b) => a.event.start_time - b.event.start_time);
      return {
        count: events.length,
        events: onPage(events, query).map(({ id, event }) => describeEvent(id, event)),
      };
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${CALENDAR}/events/{event_id}`,
    summary: 'Delete an event',
    async handle({ params: { calendar_id, event_id } }, context) {
      await changeCalendar(context, calendar_id, (calendar) => {
        const events = calendar.events.filter(({ id }) => id !== event_id);
        if (events.length < calendar.events.length) return { ...calendar, events };
        throw new NotFoundError(`No event with id [${event_id}] in calendar [${calendar_id}]`);
      });
      return ACKNOWLEDGED;
    },
  }),
];
