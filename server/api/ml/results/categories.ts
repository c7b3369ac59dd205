import { z } from 'zod';
import { CATEGORY_FIELD, splitFields } from '../../../../common/analysis';
import type { Category } from '../../../../common/category';
import type { Detector } from '../../../../common/detector';
import type { JsonObject } from '../../../../common/json';
import { whole } from '../../../../common/spellings';
import { parse } from '../../../../common/validation';
import { route } from '../../http/route';
import { findJob } from '../lookup';
import { pageOf, pagingFields } from '../paging';
import { RESULTS } from './search';

const categoryId = whole(0, 2 ** 31 - 1).optional();

function describeCategory({ id, analyses }: Detector, category: Category): JsonObject {
  const user = analyses.find((analysis) => splitFields(analysis).includes(CATEGORY_FIELD));
  return {
    job_id: id,
    result_type: 'category_definition',
    ...category,
    partition_field_name: category.partition_field_value === undefined ? undefined : user?.partition[0],
    // A tenth more than the longest member, to fit similar messages that were not seen.
    max_matching_length: Math.floor((category.max_matching_length * 11) / 10),
    [CATEGORY_FIELD]: String(category.category_id),
  };
}

export const categoriesRoute = route({
  methods: ['GET', 'POST'],
  path: `${RESULTS}/categories/{category_id?}`,
  summary: 'The kinds of log message that a job has found',
  query: z.strictObject({
    ...pagingFields,
    category_id: categoryId,
    partition_field_value: z.string().optional(),
  }),
  queryInBody: true,
  async handle({ params, query }, context) {
    const { value: detector } = await findJob(context, params.job_id);
    const id = parse(categoryId, params.category_id, 'category_id') ?? query.category_id;
    const { count, categories } = await context.store.categories.list(detector.id, {
      ids: id === undefined ? undefined : [id],
      partition: query.partition_field_value,
      ...pageOf(query),
    });
    return { count, categories: categories.map((category) => describeCategory(detector, category)) };
  },
});
