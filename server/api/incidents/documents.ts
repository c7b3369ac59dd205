/** The documents behind an incident, read as the caller. */
import type { Feature } from '../../../common/analysis';
import { directionOf, entityWhere } from '../../../common/anomaly';
import { describeWhere } from '../../../common/cause_wording';
import type { Detector } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import { KEEPS_UNIT, unitOf, unitOfField } from '../../../common/feature_unit';
import { FUNCTIONS } from '../../../common/functions';
import type {
  FoundCause,
  Incident,
  IncidentDocuments,
  IncidentDocumentsQuery,
} from '../../../common/incident';
import type { JsonObject } from '../../../common/json';
import { sampleOf } from '../../source/advice/samples';
import { fieldsRead } from '../../source/needs';
import { categoryQuery, Places, PLACES_AT_ONCE } from '../../source/places';
import { columnOf } from '../../source/read/columns';
import { valuesAt } from '../../source/read/documents';
import { timeSort } from '../../source/read/raw';
import { whereQuery } from '../../source/read/where_query';
import { withScripts } from '../../source/scripts/scripts';
import { Searcher } from '../../source/searcher';
import type { Member } from '../../store/incidents';
import type { Context } from '../context';
import { incidentReply } from './replies';
import { membersOf, type Seen } from './seen';

const DEFAULT_COLUMNS = 8;

type Filters = IncidentDocuments['filters'];

interface Choice {
  /** Whose source is read, and whose feature says what is worst. */
  lead: Member;
  cause?: FoundCause;
  /** The documents are of one of these anomalies' entities. */
  among: Member[];
}

function choiceOf({ causes }: Incident, members: Member[], asked: IncidentDocumentsQuery): Choice {
  const chosen = members.find(({ id }) => id === asked.anomaly);
  if (asked.anomaly && !chosen)
    throw new InputError('anomaly', 'is not in this incident; give the id of one of its anomalies');
  const position = asked.cause ?? (chosen ? 'none' : 0);
  const cause = position === 'none' ? undefined : causes.at(position);
  if (typeof asked.cause === 'number' && !cause)
    throw new InputError(
      'cause',
      causes.length > 0
        ? `must be from 0 to ${causes.length - 1}, or "none"`
        : 'must be "none", since the incident has no cause',
    );
  const lead = chosen ?? members.find(({ id }) => id === cause?.anomaly_id) ?? members[0];
  const own = chosen ? [chosen] : members.filter(({ detector_id }) => detector_id === lead.detector_id);
  const isNarrowed = chosen || !cause || lead.explanation?.within_entity;
  return {
    lead,
    cause,
    among: isNarrowed && own.every(({ entity }) => entity.length > 0) ? own.slice(0, PLACES_AT_ONCE) : [],
  };
}

async function filtersOf(places: Places, detector: Detector, { cause, among }: Choice): Promise<Filters> {
  const filters: Filters = [];
  const { query } = detector.source;
  if (query && Object.keys(query).length > 0) filters.push({ alias: `Filter of ${detector.name}`, query });
  for (const [field, value] of Object.entries(cause?.where ?? {}))
    filters.push({
      alias: `${field}: ${value}`,
      query: (await places.query({ [field]: value })) ?? { match_none: {} },
    });
  const should = await Promise.all(
    among.map(({ entity, category }) => places.query(entityWhere(entity), categoryQuery(detector, category))),
  );
  // An entity that a script makes cannot be searched for.
  if (should.length === 0 || should.includes(undefined)) return filters;
  const alias =
    among.length > 1
      ? `${among.length} entities`
      : (among[0].category?.template ?? describeWhere(entityWhere(among[0].entity)));
  return [...filters, { alias, query: { bool: { should } } }];
}

/** By the feature's own field if it measures one, and then by how many of the incident's symptoms a document has. */
async function worstFirst(
  places: Places,
  detector: Detector,
  feature: Feature | undefined,
  { lead }: Choice,
  { symptoms }: Incident,
  members: Member[],
): Promise<{ sort: JsonObject[]; should: JsonObject[] }> {
  const order = directionOf(lead.peaks[0].record) === 'down' ? 'asc' : 'desc';
  const measured =
    feature && FUNCTIONS[feature.function].numeric ? places.fields.get(feature.field ?? '') : undefined;
  const sorts = measured?.kind === 'number' && measured.aggregatable && !measured.derived;
  const tested = feature?.where?.map(({ field }) => columnOf(field, new Set(['condition']), places.fields));
  const signs = [
    ...(await Promise.all(symptoms.map(({ field, value }) => places.query({ [field]: value })))),
    feature?.where && order === 'desc' ? whereQuery(feature.where, tested ?? []) : undefined,
    ...members
      .filter(({ detector_id, category }) => detector_id === detector.id && category)
      .slice(0, 5)
      .map(({ category }) => categoryQuery(detector, category)),
  ];
  return {
    sort: [...(sorts ? [{ [measured.name]: { order, unmapped_type: 'double' } }] : []), { _score: 'desc' }],
    should: signs.flatMap((filter) => (filter ? [{ constant_score: { filter } }] : [])),
  };
}

/** A sub-field, such as `host.keyword`, is not in the document itself. */
function valuesOf(source: JsonObject, column: string): unknown[] {
  const values = valuesAt(source, column);
  return values.length > 0 ? values : valuesAt(source, column.replace(/\.(keyword|raw)$/, ''));
}

/** The user's choice for a feature that has the field's own unit, else the mapping's, else what its name says. */
function unitOfColumn(column: string, { analyses }: Detector, { fields }: Places): string | undefined {
  const chosen = analyses
    .flatMap(({ features }) => features)
    .find(({ field, unit, function: name }) => field === column && unit && KEEPS_UNIT.has(name));
  return chosen ? unitOf(chosen) : (fields.get(column)?.unit ?? unitOfField(column));
}

export async function documentsOf(
  seen: Seen,
  asked: IncidentDocumentsQuery,
  context: Context,
): Promise<IncidentDocuments> {
  const incident = incidentReply(seen, context);
  const members = await membersOf(seen, context);
  const choice = choiceOf(incident, members, asked);
  const { lead, cause } = choice;
  const detector = seen.detectors.get(lead.detector_id) as Detector;
  const { source } = detector;
  const { start: from, end: to } = asked.anomaly ? lead : incident;
  const about = {
    detector_id: detector.id,
    indices: source.indices,
    time_field: source.time_field,
    from,
    to,
    where: cause?.where,
  };
  if (source.indices.length === 0)
    return { ...about, total: 0, columns: [], units: {}, documents: [], filters: [] };

  const feature = detector.analyses
    .flatMap(({ features }) => features)
    .find(({ id }) => id === lead.peaks[0].record.feature_id);
  const telling = [
    ...(feature?.field ? [feature.field] : []),
    ...incident.symptoms.map(({ field }) => field),
    ...Object.keys(cause?.where ?? {}),
    ...members.slice(0, PLACES_AT_ONCE).flatMap(({ entity }) => Object.keys(entityWhere(entity))),
    ...fieldsRead(detector).slice(1),
  ];
  const message = detector.categorization?.field ?? 'message';
  const searcher = new Searcher(context.caller, source);
  const places = await Places.of(searcher, [...telling, message, ...(asked.columns ?? [])]);
  const isStored = (name: string): boolean => places.fields.get(name)?.derived === false;
  const named = [...new Set(telling)]
    .filter((name) => name !== message && isStored(name))
    .slice(0, DEFAULT_COLUMNS - 1);
  const columns = asked.columns ?? [...named, ...(isStored(message) ? [message] : [])];

  const filters = await filtersOf(places, detector, choice);
  const { sort, should } =
    asked.sort === 'worst'
      ? await worstFirst(places, detector, feature, choice, incident, members)
      : { sort: [], should: [] };
  const during = { range: { [source.time_field]: { gte: from, lt: to, format: 'epoch_millis' } } };
  const { hits } = await searcher.search({
    from: asked.offset,
    size: asked.size,
    track_total_hits: true,
    query: { bool: { filter: [during, ...filters.map(({ query }) => withScripts(query))], should } },
    sort: [...sort, ...timeSort(source.time_field, asked.sort === 'oldest' ? 'asc' : 'desc')],
  });
  const documents = hits.hits.map((hit) => {
    const document = sampleOf({ ...hit, sort: hit.sort?.slice(sort.length) });
    return { ...document, values: columns.map((column) => valuesOf(document.source, column)) };
  });
  const units = Object.fromEntries(columns.map((column) => [column, unitOfColumn(column, detector, places)]));
  return { ...about, total: hits.total?.value ?? 0, columns, units, documents, filters };
}
