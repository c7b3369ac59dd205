/** Calendars name detectors of either API, groups, or `_all`. */
import { z } from 'zod';
import { NotFoundError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import { calendarSchema, identifierSchema, type Calendar } from '../../../common/rule';
import { commaList } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import type { Context } from '../context';
import { route } from '../http/route';
import { idTaken, matching, noJob } from './lookup';
import { onPage, pagingFields } from './paging';
import { ACKNOWLEDGED } from './replies';
import { section } from '../../dialects/ml/spellings';

const CALENDARS = '/_ml/calendars';
export const CALENDAR = `${CALENDARS}/{calendar_id}`;

const bodySchema = section(
  {
    description: z.string().max(LIMITS.descriptionLength).optional(),
    job_ids: z.array(z.string().min(1).max(LIMITS.nameLength)).max(LIMITS.resultWindow).optional(),
  },
  ['calendar_id'],
);

const noCalendar = (id: string): Error => new NotFoundError(`No calendar with id [${id}]`);

function describeCalendar({ id, detector_ids, description }: Calendar): JsonObject {
  return { calendar_id: id, job_ids: detector_ids, description };
}

export async function matchCalendars({ catalog }: Context, expression?: string): Promise<Calendar[]> {
  return matching(await catalog.calendars.list(), ({ id }) => [id], noCalendar, expression);
}

export async function changeCalendar(
  context: Context,
  id: string,
  change: (calendar: Calendar) => Calendar,
): Promise<Calendar> {
  const changed = await context.catalog.calendars.update(id, (current) =>
    parse(calendarSchema, change(current)),
  );
  if (!changed) throw noCalendar(id);
  return changed;
}

function without(calendar: Calendar, ids: string[]): Calendar {
  return { ...calendar, detector_ids: calendar.detector_ids.filter((id) => !ids.includes(id)) };
}

/** So that a new job with the id of a deleted one does not inherit its calendars. */
export async function leaveCalendars(jobId: string, { store }: Context): Promise<void> {
  for (const { id, detector_ids } of await store.calendars.list()) {
    if (detector_ids.includes(jobId))
      await store.calendars.update(id, (current) => current && without(current, [jobId]));
  }
}

export const calendarRoutes = [
  route({
    methods: ['PUT'],
    path: CALENDAR,
    summary: 'Create a calendar',
    body: bodySchema,
    async handle({ params, body: { description, job_ids = [] } }, context) {
      const id = parse(identifierSchema, params.calendar_id, 'calendar_id');
      const calendar = { id, description, detector_ids: [...new Set(job_ids)], events: [] };
      if (!(await context.catalog.calendars.create(id, calendar))) throw idTaken('calendar', id);
      return describeCalendar(calendar);
    },
  }),
  route({
    methods: ['GET', 'POST'],
    path: `${CALENDARS}/{calendar_id?}`,
    summary: 'Get calendars by id or wildcard',
    query: z.strictObject(pagingFields),
    queryInBody: true,
    async handle({ params, query }, context) {
      const calendars = await matchCalendars(context, params.calendar_id);
      return { count: calendars.length, calendars: onPage(calendars, query).map(describeCalendar) };
    },
  }),
  route({
    methods: ['POST'],
    path: `${CALENDAR}/_update`,
    summary: "Replace a calendar's description or jobs",
    body: bodySchema,
    async handle({ params, body }, context) {
      const change = (calendar: Calendar): Calendar => ({
        ...calendar,
        description: body.description ?? calendar.description,
        detector_ids: [...new Set(body.job_ids ?? calendar.detector_ids)],
      });
      return describeCalendar(await changeCalendar(context, params.calendar_id, change));
    },
  }),
  route({
    methods: ['DELETE'],
    path: CALENDAR,
    summary: 'Delete a calendar with its events',
    async handle({ params: { calendar_id: id } }, context) {
      if (!(await context.catalog.calendars.delete(id))) throw noCalendar(id);
      return ACKNOWLEDGED;
    },
  }),
  route({
    methods: ['PUT'],
    path: `${CALENDAR}/jobs/{job_id}`,
    summary: 'Apply a calendar to jobs, detectors or groups',
    async handle({ params }, context) {
      const ids = parse(commaList, params.job_id, 'job_id');
      const known = (await context.catalog.list('all')).flatMap(({ id, groups }) => [id, ...groups]);
      const unknown = ids.find((id) => id !== '_all' && !known.includes(id));
      if (unknown) throw noJob(unknown);
      const change = (calendar: Calendar): Calendar => ({
        ...calendar,
        detector_ids: [...new Set([...calendar.detector_ids, ...ids])],
      });
      return describeCalendar(await changeCalendar(context, params.calendar_id, change));
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${CALENDAR}/jobs/{job_id}`,
    summary: 'Take jobs, detectors or groups off a calendar',
    async handle({ params }, context) {
      const ids = parse(commaList, params.job_id, 'job_id');
      const change = (calendar: Calendar): Calendar => {
        const absent = ids.find((id) => !calendar.detector_ids.includes(id));
        if (absent) throw new NotFoundError(`Calendar [${calendar.id}] does not list [${absent}]`);
        return without(calendar, ids);
      };
      return describeCalendar(await changeCalendar(context, params.calendar_id, change));
    },
  }),
];
