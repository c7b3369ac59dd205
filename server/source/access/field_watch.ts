import { aggregationType, subAggregations } from '../../../common/aggregation';
import type { DetectorConfig } from '../../../common/detector';
import { UserError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { Sightings } from '../../../common/source';
import { indicesByField } from '../field_types';
import { featuresOf, fieldUses } from '../needs';
import type { Searcher } from '../searcher';
import { fieldsNamedIn } from './named_fields';
import { isSecured } from './presence';

export const FIELD_MISSING = 'field_missing_exception';

const INDICES_KEPT = 5;

/** The fields whose values an aggregation adds up or counts. */
function measuredBy(aggregation: JsonObject): string[] {
  const type = aggregationType(aggregation) ?? '';
  const own = /^(sum|value_count|cardinality|(extended_)?stats)$/.test(type)
    ? fieldsNamedIn({ field: (aggregation[type] as JsonObject).field })
    : [];
  return [...own, ...subAggregations(aggregation).flatMap(([, child]) => measuredBy(child))];
}

/** Without these a detector cannot give a right result. The fields of a tree are its aggregations' names. */
function essentialFields(config: DetectorConfig): string[] {
  const { time_field, aggregations, script_fields, runtime_fields } = config.source;
  const scripted = Object.keys({ ...script_fields, ...runtime_fields });
  const uses = aggregations
    ? []
    : fieldUses(config).filter(({ role }) => role !== 'influencer' && role !== 'condition');
  const measured = [{ aggs: aggregations }, ...featuresOf(config).map(({ aggregation = {} }) => aggregation)];
  return [time_field, ...uses.map(({ name }) => name), ...measured.flatMap(measuredBy)].filter(
    (name) => !scripted.includes(name),
  );
}

/** These need not exist, as in a filter that leaves out the documents that have some field. */
function otherFields(config: DetectorConfig): string[] {
  const { query, aggregations, script_fields, runtime_fields } = config.source;
  const named = fieldsNamedIn([query, aggregations, script_fields, runtime_fields, featuresOf(config)]);
  return [...named, ...config.influencers];
}

/**
 * Field-level security gives no error: a hidden field leaves the mappings, its sum is 0, and no filter matches it.
 * An index never loses a field in any other way, so one that had it and now lacks it is proof.
 */
export class FieldWatch {
  private readonly essential: string[];
  private readonly watched: string[];

  constructor(
    private readonly searcher: Searcher,
    config: DetectorConfig,
    public sightings?: Sightings,
  ) {
    this.essential = essentialFields(config);
    this.watched = [...new Set([...this.essential, ...otherFields(config)])];
  }

  /** To be called after a search and before its rows are used, so that no field can go in between. */
  async check(): Promise<void> {
    if (!(await isSecured(this.searcher.cluster))) return;
    const { indices, holders: now } = await indicesByField(this.searcher, this.watched);
    for (const [name, earlier] of this.sightings ?? []) {
      const lost = earlier.find(
        (index) => indices.includes(index) && now.get(name)?.includes(index) === false,
      );
      if (lost) throw missing(`The field ${name} is no longer visible in ${lost}`);
    }
    const absent = this.essential.find((name) => now.get(name)?.length === 0);
    if (absent !== undefined && indices.length > 0 && (await this.hasDocuments()))
      throw missing(`The field ${absent} is not visible in ${this.searcher.scope.indices.join(', ')}`);
    this.sightings = [...now].flatMap(([name, all]) =>
      all.length > 0 ? [[name, all.slice(-INDICES_KEPT)]] : [],
    );
  }

  /** An index may map its fields only with its first documents. */
  private async hasDocuments(): Promise<boolean> {
    const { hits } = await this.searcher.search({ query: { match_all: {} }, track_total_hits: 1 });
    return Boolean(hits.total?.value);
  }
}

function missing(fact: string): UserError {
  return new UserError(`${fact}: field-level security hides it, or it is not mapped`, 400, FIELD_MISSING);
}
