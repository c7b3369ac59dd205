import type { Detector } from '../../../common/detector';
import type { Incident, IncidentList, IncidentQuery } from '../../../common/incident';
import type { JsonObject } from '../../../common/json';
import { floorOf, type EntityField } from '../../../common/result';
import { labelOf } from '../../../common/result_keys';
import { shareIndices } from '../../engine/incidents/grouping/places';
import { covering } from '../../store/incidents';
import { all, not } from '../../store/queries';
import type { Context } from '../context';
import { incidentReply } from './replies';
import { needsCheck, seenOf, type Seen, type SeenPart } from './seen';

const MOST_CHECKED = 1000;

/** Each falls. An incident has the earliest start of its parts, and the highest of the others. */
const KEYS = {
  start: ({ start }) => start,
  score: ({ score }) => score,
  open: ({ state }) => Number(state === 'open'),
} satisfies Record<string, (incident: Incident) => number>;

const ORDERS: Record<IncidentQuery['sort'], Array<keyof typeof KEYS>> = {
  start: ['start', 'score'],
  score: ['score', 'start'],
  state: ['open', 'start', 'score'],
};

/** Some part that the caller sees must meet it or, if it is not `wanted`, none. As a query and as a test. */
interface Condition {
  wanted: boolean;
  query: JsonObject;
  test(part: SeenPart, incident: Seen): boolean;
}

function entitiesOf({ entity = [] }: IncidentQuery): EntityField[] {
  return entity.map((pair) => ({
    name: pair.slice(0, pair.indexOf('=')),
    value: pair.slice(pair.indexOf('=') + 1),
  }));
}

function conditionsOf(asked: IncidentQuery, detectors: Detector[]): Condition[] {
  const { from, to, state, severity, detector, index } = asked;
  const conditions: Condition[] = [];
  const add = (query: JsonObject, test: Condition['test'], wanted = true): unknown =>
    conditions.push({ query, test, wanted });
  const among = (ids: string[]): unknown =>
    add({ terms: { 'parts.detector_id': ids } }, ({ detector_id }) => ids.includes(detector_id));
  if (from !== undefined) add({ range: { 'parts.end': { gt: from } } }, ({ end }) => end > from);
  if (to !== undefined) add({ range: { 'parts.start': { lt: to } } }, ({ start }) => start < to);
  if (state) add({ term: { 'parts.open': true } }, ({ open }) => open, state === 'open');
  if (severity)
    add({ range: { 'parts.score': { gte: floorOf(severity) } } }, ({ score }) => score >= floorOf(severity));
  if (detector) among(detector);
  if (index) among(detectors.filter(({ source }) => shareIndices(source.indices, index)).map(({ id }) => id));
  for (const label of entitiesOf(asked).map(labelOf))
    add({ term: { 'parts.labels': label } }, ({ labels = [] }) => labels.includes(label));
  for (const mark of ['acknowledged', 'expected'] as const) {
    const isMarked: Condition['test'] = ({ detector_id }, incident) =>
      covering(incident[mark], [detector_id]).length > 0;
    if (asked[mark] !== undefined) add({ term: { [`parts.${mark}`]: true } }, isMarked, asked[mark]);
  }
  return conditions;
}

/**
 * OpenSearch filters, sorts and pages by the parts of the caller's detectors. Where the caller may see less than
 * those hold, it only gives the candidates, and the rest is done here by what is seen of them.
 */
export async function listIncidents(asked: IncidentQuery, context: Context): Promise<IncidentList> {
  const { offset, size } = asked;
  const detectors = await context.catalog.list();
  const exact = !detectors.some((detector) => needsCheck(context, detector));
  const visible = { terms: { 'parts.detector_id': detectors.map(({ id }) => id) } };
  const some = (query?: JsonObject): JsonObject => ({
    nested: { path: 'parts', query: all(visible, query) },
  });
  const conditions = conditionsOf(asked, detectors);
  const order = ORDERS[asked.sort];
  const nested = { path: 'parts', filter: visible };
  const { total, incidents } = await context.store.incidents.page(
    {
      query: all(
        some(),
        ...conditions.map(({ wanted, query }) =>
          wanted ? some(query) : exact ? not(some(query)) : undefined,
        ),
      ),
      sort: [
        ...order.map((field) => ({
          [`parts.${field}`]: { order: 'desc', mode: field === 'start' ? 'min' : 'max', nested },
        })),
        'key',
      ],
      ...(exact ? { from: offset, size } : { size: MOST_CHECKED }),
    },
    !exact && asked.entity !== undefined,
  );
  const seen = await seenOf(
    context,
    incidents,
    detectors,
    entitiesOf(asked).map(({ name }) => name),
  );
  if (exact) return { total, incidents: seen.map((incident) => incidentReply(incident, context)) };

  const matching = seen
    .filter((incident) =>
      conditions.every(({ wanted, test }) => incident.parts.some((part) => test(part, incident)) === wanted),
    )
    .map((incident) => incidentReply(incident, context))
    .sort((a, b) => order.map((key) => KEYS[key](b) - KEYS[key](a)).find(Boolean) ?? (a.id < b.id ? -1 : 1));
  return {
    total: matching.length,
    incidents: matching.slice(offset, offset + size),
    ...(total > MOST_CHECKED && { truncated: true }),
  };
}
