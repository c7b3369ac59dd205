import { SECOND } from '../../common/duration';
import type { Incident, IncidentDetail, IncidentList, IncidentQuery } from '../../common/incident';
import { useApi, type Reply } from '../app/api';
import { searchOf } from '../app/url_state';

export type IncidentFilter = Partial<
  Pick<
    IncidentQuery,
    'from' | 'to' | 'state' | 'severity' | 'detector' | 'entity' | 'acknowledged' | 'expected'
  >
>;

export const INCIDENTS_REFRESH_MS = 10 * SECOND;
/** The anomalies that come with an incident. */
export const MEMBERS_AT_ONCE = 100;

export const incidentRoute = (id: string): string => `/incidents/${encodeURIComponent(id)}`;

/** Causes come within seconds. The first wait is set before there is a reply, so it is short too. */
const pace = (incidents: Incident[] | undefined): number =>
  (incidents?.some(({ verdict }) => verdict === 'searching') ?? true) ? 2 * SECOND : INCIDENTS_REFRESH_MS;
const listPace = (list?: IncidentList): number => pace(list?.incidents);
const detailPace = (incident?: IncidentDetail): number => pace(incident && [incident]);

/** It refreshes by itself, unless it is `still`. */
export function useIncidentList(
  {
    detector,
    acknowledged,
    expected,
    ...query
  }: IncidentFilter & Partial<Pick<IncidentQuery, 'sort' | 'offset' | 'size'>>,
  still: boolean = false,
): Reply<IncidentList> {
  const flags = { acknowledged: acknowledged?.toString(), expected: expected?.toString() };
  const search = searchOf({ ...query, ...flags, detector: detector?.join() });
  return useApi(`/incidents${search}`, { refreshMs: still ? 0 : listPace });
}

/** `offset` is that of its anomalies. */
export function useIncident(id: string | undefined, offset: number = 0): Reply<IncidentDetail> {
  return useApi(id && incidentRoute(id) + searchOf({ offset, size: MEMBERS_AT_ONCE }), {
    refreshMs: detailPace,
  });
}
