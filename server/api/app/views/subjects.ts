import { CATEGORY_FIELD } from '../../../../common/analysis';
import { categoryId } from '../../../../common/anomaly';
import type { Subject } from '../../../../common/app/replies';
import type { Category } from '../../../../common/category';
import type { Detector } from '../../../../common/detector';
import type { JsonObject } from '../../../../common/json';
import { LIMITS } from '../../../../common/limits';
import type { EntityField, StoredSeries } from '../../../../common/result';
import type { Context } from '../../context';
import { containing } from './patterns';
import type { Results, TopHit } from './results';

export { categoryId };

const IDENTITY = ['detector_id', 'series_id', 'analysis_index', 'entity'] as const;

export type Identity = Pick<StoredSeries, (typeof IDENTITY)[number]>;

/** An aggregation that tells whose results a bucket holds. */
export const WHOSE = { top_hits: { size: 1, _source: IDENTITY } };

export const identityIn = (whose: TopHit<Identity>): Identity => whose.hits.hits[0]._source;

export async function categoriesOf(
  context: Context,
  results: Results,
  detector: Detector,
  ids?: number[],
): Promise<Category[]> {
  if (!detector.categorization || ids?.length === 0) return [];
  const options = { taskId: results.taskOf(detector), ids, size: LIMITS.resultWindow };
  return (await context.store.categories.list(detector.id, options)).categories;
}

/** In the order given, each with its category where it has one. */
export async function subjectsOf(context: Context, results: Results, series: Identity[]): Promise<Subject[]> {
  const categories = new Map<string, Category>();
  await Promise.all(
    results.detectors.map(async (detector) => {
      const own = series.filter(({ detector_id }) => detector_id === detector.id);
      const ids = [...new Set(own.flatMap(({ entity }) => categoryId(entity) ?? []))];
      for (const category of await categoriesOf(context, results, detector, ids))
        categories.set(`${detector.id} ${category.category_id}`, category);
    }),
  );
  const analysisName = (id: string, index: number, entity: EntityField[]): string | undefined => {
    const analyses = results.detectors.find((detector) => detector.id === id)?.analyses ?? [];
    if (analyses.length === 1 && entity.length > 0) return undefined;
    return analyses[index]?.features.map(({ name }) => name).join(', ');
  };
  return series.map(({ detector_id, series_id, analysis_index, entity = [] }) => ({
    series_id,
    analysis: analysisName(detector_id, analysis_index, entity),
    entity,
    category: categories.get(`${detector_id} ${categoryId(entity)}`),
  }));
}

export function hasEntityField(...filter: JsonObject[]): JsonObject {
  return { nested: { path: 'entity', ignore_unmapped: true, query: { bool: { filter } } } };
}

/** Matches the series that have the text, in any letter case, in an entity's value or a category's template. */
export async function entitySearch(context: Context, results: Results, text: string): Promise<JsonObject[]> {
  if (text === '') return [];
  const ids = (await categoriesOf(context, results, results.detectors[0]))
    .filter(({ template }) => template.toLowerCase().includes(text.toLowerCase()))
    .map(({ category_id }) => String(category_id));
  const should = [
    hasEntityField({ regexp: { 'entity.value': containing(text) } }),
    hasEntityField({ term: { 'entity.name': CATEGORY_FIELD } }, { terms: { 'entity.value': ids } }),
  ];
  return [{ bool: { should } }];
}
