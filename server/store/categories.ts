import type { Category } from '../../common/category';
import type { JsonObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { bulkWrite, fence, operation } from './bulk';
import { seal, unseal, type Envelope } from './formats';
import type { OwnedIndex } from './owned_index';
import { all, ofTask } from './queries';

export interface CategoryListing {
  taskId?: string;
  ids?: number[];
  partition?: string;
  from?: number;
  size?: number;
}

export class Categories {
  constructor(private readonly index: OwnedIndex) {}

  /** By id. Of the live run, unless a task is given. */
  async list(
    detectorId: string,
    { taskId, ids, partition, from = 0, size = LIMITS.resultWindow - from }: CategoryListing = {},
  ): Promise<{ count: number; categories: Category[] }> {
    const { hits } = await this.index.search<Envelope>({
      from,
      size,
      track_total_hits: true,
      sort: [{ category_id: 'asc' }],
      query: all(
        { term: { detector_id: detectorId } },
        ofTask(taskId),
        ids && { terms: { category_id: ids } },
        partition === undefined ? undefined : { term: { partition } },
      ),
    });
    const categories = hits.hits.map((hit) => unseal<Category>('category', hit._source));
    return { count: hits.total?.value ?? 0, categories };
  }

  async put(
    owner: { detector_id: string; task_id?: string },
    token: number,
    categories: Category[],
  ): Promise<void> {
    const operations = categories.map((category) => {
      const { category_id, partition_field_value: partition } = category;
      const _id = `${owner.task_id ?? owner.detector_id}:${category_id}`;
      const fields = { ...owner, category_id, partition, execution_end_time: Date.now() };
      return operation('index', { _id, ...fence(token) }, { ...fields, ...seal('category', category) });
    });
    await bulkWrite(this.index, operations, { refresh: true });
  }

  async delete(query: JsonObject): Promise<void> {
    await this.index.deleteByQuery(query);
  }
}
