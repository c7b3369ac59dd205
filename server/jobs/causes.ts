/** Finds an incident's causes in its detector's indices: the engine searches, and OpenSearch counts. */
import type { TimeRange } from '../../common/advice';
import { CATEGORY_FIELD, splitFields, type Analysis, type Feature } from '../../common/analysis';
import type { Period, PeriodDocuments } from '../../common/breakdown';
import { unexplained, type Explanation } from '../../common/causes';
import type { Cluster } from '../../common/cluster';
import type { DetectorConfig } from '../../common/detector';
import { SECOND } from '../../common/duration';
import { InputError, messageOf } from '../../common/errors';
import { FUNCTIONS } from '../../common/functions';
import type { JsonObject } from '../../common/json';
import type { EntityField } from '../../common/result';
import { explain } from '../engine/causes/explain';
import { periodsOf } from '../engine/causes/periods';
import { TableDocuments } from '../engine/causes/table_documents';
import { counterReadings } from '../source/breakdown/counter_readings';
import { IndexDocuments } from '../source/breakdown/index_documents';
import { conditionQueries } from '../source/breakdown/matching';
import { anyOf, Selection, withDeadline } from '../source/breakdown/selection';
import { survey } from '../source/breakdown/survey';
import { mappedFields } from '../source/field_types';
import { Searcher } from '../source/searcher';

const TIME_LIMIT_MS = 20 * SECOND;
/** Each value of each entity is a clause of a query. */
const MOST_ENTITIES = 100;

export interface IncidentQuestion {
  /** The whole incident so far. */
  range: TimeRange;
  feature_id: string;
  direction?: 'up' | 'down';
  /** For the function `metric`. */
  statistic?: 'min' | 'mean' | 'max';
  /** Of the feature's anomalies in the incident, worst first. */
  entities?: EntityField[][];
  /** For an entity that is a log category: the query that finds its lines. */
  category?: JsonObject;
  /** Earlier incidents, which are no normal times. */
  avoid?: TimeRange[];
}

interface Case extends IncidentQuestion {
  config: DetectorConfig;
  analysis: Analysis;
  feature: Feature;
  periods: Period[];
}

async function counters(
  selection: Selection,
  given: Case,
  fields: string[],
  periods: Period[],
): Promise<PeriodDocuments> {
  const { config, analysis, feature } = given;
  const labels = [...splitFields(analysis), ...config.influencers].filter((name) => name !== CATEGORY_FIELD);
  const names = [...new Set([...labels, ...fields])];
  const readings = await counterReadings(selection, config, feature.field ?? '', names, periods);
  const table = {
    time: (row: number) => readings[row].time,
    column: (name: string) => (row: number) => readings[row].fields[name],
  };
  const rowsIn = (start: number, end: number): number[] =>
    [...readings.keys()].filter((row) => readings[row].time >= start && readings[row].time < end);
  return new TableDocuments(periods, table, rowsIn, { labels });
}

/** `taken` are fields that have one value throughout the selection. */
async function explainSelection(selection: Selection, given: Case, taken: string[]): Promise<Explanation> {
  const { config, feature, category, direction, statistic } = given;
  const sizes = await selection.affordable(given.periods);
  const periods = [...sizes.keys()];
  const measured = FUNCTIONS[feature.function].numeric ? [feature.field, feature.denominator] : [];
  const unfit = [...taken, ...measured, config.source.count_field].filter((name) => name !== undefined);
  const [{ fields, left_out, crowded }, conditions] = await Promise.all([
    survey(selection, sizes, unfit),
    conditionQueries(selection, feature.where ?? [], periods),
  ]);
  // A category's lines are counted against all lines, so that a new one has traffic to be compared with.
  const isCount = feature.field === undefined && !feature.aggregation && feature.function !== 'share';
  const scope = category && !isCount ? selection.narrowed(category) : selection;
  const matching = { bool: { filter: category && isCount ? [...conditions, category] : conditions } };
  const documents =
    feature.function === 'rate'
      ? await counters(scope, given, fields, periods)
      : new IndexDocuments(periods, scope, crowded, matching);
  const subject = { feature, direction, statistic, category: category && true };
  return explain(documents, { ...subject, fields, left_out, intervalMs: config.interval_ms });
}

/** Several entities may have something in common, such as a zone, which shows only against all the others. */
async function explainEntities(selection: Selection, given: Case, members: JsonObject): Promise<Explanation> {
  const overall = await explainSelection(selection, given, []);
  if (overall.causes.length > 0) {
    const places = await Promise.all(overall.causes.map(({ where }) => selection.at(where)));
    const queries = places.flatMap((place) => [place, { bool: { filter: [place, members] } }]);
    const [theirs, ...counts] = await selection.counts(given.periods.slice(0, 2), [members, ...queries]);
    const causes = overall.causes.filter((_, c) => counts[2 * c + 1] >= Math.min(counts[2 * c], theirs) / 2);
    if (causes.length > 0) return { ...overall, causes };
  }
  if (overall.verdict === 'spread_evenly') return overall;
  return explainSelection(selection.narrowed(members), given, []);
}

function checkSource({ source }: DetectorConfig, feature: Feature, splits: string[]): void {
  const refuse = (problem: string): never => {
    throw new InputError('', problem);
  };
  if (source.indices.length === 0) refuse('posted documents are not kept');
  if (source.aggregations) refuse("the detector's rows come from its own aggregations");
  const names = [
    feature.field,
    feature.denominator,
    ...(feature.where ?? []).map(({ field }) => field),
    ...splits,
  ];
  const scripted = names.find(
    (name) => name !== undefined && Object.hasOwn(source.script_fields ?? {}, name),
  );
  if (scripted !== undefined) refuse(`OpenSearch cannot count by the script field ${scripted}`);
}

async function search(
  cluster: Cluster,
  config: DetectorConfig,
  question: IncidentQuestion,
): Promise<Explanation> {
  const isAsked = ({ id }: Feature): boolean => id === question.feature_id;
  const analysis = config.analyses.find(({ features }) => features.some(isAsked));
  const feature = analysis?.features.find(isAsked);
  if (!analysis || !feature) return unexplained('the detector no longer has this feature');
  const named = (question.entities ?? []).map((entity) =>
    entity.filter(({ name }) => name !== CATEGORY_FIELD),
  );
  const entities = [...new Map(named.map((entity) => [JSON.stringify(entity), entity])).values()].slice(
    0,
    MOST_ENTITIES,
  );
  const splits = entities[0]?.map(({ name }) => name) ?? [];
  checkSource(config, feature, splits);
  if (!question.category && question.entities?.flat().some(({ name }) => name === CATEGORY_FIELD))
    return unexplained('the lines of its log category cannot be searched for');

  const searcher = new Searcher(cluster, config.source);
  const selection = new Selection(searcher, config.source, await mappedFields(searcher, ['*']));
  const history = { intervalMs: config.interval_ms, timeZone: config.model.time_zone, avoid: question.avoid };
  const periods = periodsOf(question.range, {
    ...history,
    earliest: await selection.earliest(question.range.start),
  });
  if (periods.length < 2) return unexplained('there are no normal times before it to compare with');
  const given = { ...question, config, analysis, feature, periods };
  if (splits.length === 0) return explainSelection(selection, given, []);
  const members = anyOf(
    await Promise.all(
      entities.map((entity) =>
        selection.at(Object.fromEntries(entity.map(({ name, value }) => [name, value]))),
      ),
    ),
  );
  return entities.length === 1
    ? explainSelection(selection.narrowed(members), given, splits)
    : explainEntities(selection, given, members);
}

/** `cluster` reads as the detector's owner. Never rejects: a search that fails gives the verdict `unknown`. */
export async function explainIncident(
  cluster: Cluster,
  config: DetectorConfig,
  question: IncidentQuestion,
): Promise<Explanation> {
  try {
    return await search(withDeadline(cluster, Date.now() + TIME_LIMIT_MS), config, question);
  } catch (error) {
    return unexplained(
      error instanceof InputError ? error.message : `the search failed (${messageOf(error)})`,
    );
  }
}
