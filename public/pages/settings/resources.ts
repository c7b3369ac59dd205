/** What the settings read. Filter lists and calendars are those of the `_ml` API, and serve every detector. */
import type { RuledDetector } from '../../../common/app/rules';
import { LIMITS } from '../../../common/limits';
import { identifierSchema } from '../../../common/rule';
import { check } from '../../../common/validation';
import { useApi, type Reply } from '../../app/api';

export interface ListedFilter {
  filter_id: string;
  description?: string;
  items: string[];
}

export interface ListedCalendar {
  calendar_id: string;
  description?: string;
  job_ids: string[];
}

export interface ListedEvent {
  calendar_id: string;
  event_id: string;
  description: string;
  start_time: number;
  end_time: number;
}

const ALL = `?size=${LIMITS.resultWindow}`;

export const filterRoute = (id: string): string => `/_ml/filters/${encodeURIComponent(id)}`;
export const calendarRoute = (id: string): string => `/_ml/calendars/${encodeURIComponent(id)}`;

export const useRuledDetectors = (): Reply<{ detectors: RuledDetector[] }> => useApi('/rules');
export const useFilters = (): Reply<{ filters: ListedFilter[] }> => useApi(`/_ml/filters${ALL}`);
export const useCalendars = (): Reply<{ calendars: ListedCalendar[] }> => useApi(`/_ml/calendars${ALL}`);
export const useEvents = (): Reply<{ events: ListedEvent[] }> =>
  useApi(`${calendarRoute('_all')}/events${ALL}`);

export function nameProblem(name: string, taken: string[]): string | undefined {
  if (name === '') return 'Give it a name.';
  const problem = taken.includes(name) ? 'is taken' : check(identifierSchema, name).problems[0]?.problem;
  return problem && `The name ${problem}.`;
}
