/** Filter lists, which the rules of every detector share. */
import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { ConflictError, InputError, NotFoundError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { filterIdsOf, filterListSchema, identifierSchema, type FilterList } from '../../../common/rule';
import { parse } from '../../../common/validation';
import type { Context } from '../context';
import { route } from '../http/route';
import { idTaken, matchFields, matching } from './lookup';
import { onPage, pagingFields } from './paging';
import { ACKNOWLEDGED } from './replies';
import { section } from '../../dialects/ml/spellings';

const FILTERS = '/_ml/filters';

const items = z.array(z.string()).default([]);
const sharedFields = { description: z.string().optional() };

const noFilter = (id: string): Error => new NotFoundError(`Could not find filter with id [${id}]`);

function filterOf(id: string, description: string | undefined, all: Iterable<string>): FilterList {
  return parse(filterListSchema, { id, description, items: [...new Set(all)].sort() });
}

function describeFilter({ id, ...rest }: FilterList): JsonObject {
  return { filter_id: id, ...rest };
}

async function requireUnused(id: string, { store, catalog }: Context): Promise<void> {
  const uses = (detector: Detector): boolean => filterIdsOf(detector).includes(id);
  // Detectors that the caller cannot see need the list too, but are not named.
  const count = (await store.detectors.list()).filter(uses).length;
  if (count === 0) return;
  const names = (await catalog.list()).filter(uses).map(({ name }) => name);
  if (count > names.length) names.push(`${count - names.length} of other users`);
  throw new ConflictError(
    `Cannot delete filter [${id}] currently used by jobs [${names.join(', ')}]; remove it from their rules first`,
  );
}

export const filterRoutes = [
  route({
    methods: ['PUT'],
    path: `${FILTERS}/{filter_id}`,
    summary: 'Create a filter list',
    body: section({ ...sharedFields, items }, ['filter_id']),
    async handle({ params, body }, { catalog }) {
      const id = parse(identifierSchema, params.filter_id, 'filter_id');
      const filter = filterOf(id, body.description, body.items);
      if (!(await catalog.filters.create(id, filter))) throw idTaken('filter', id);
      return describeFilter(filter);
    },
  }),
  route({
    methods: ['GET'],
    path: `${FILTERS}/{filter_id?}`,
    summary: 'Get filter lists by id or wildcard',
    query: z.strictObject({ ...pagingFields, allow_no_match: matchFields.allow_no_match }),
    queryInBody: true,
    async handle({ params, query }, { catalog }) {
      const filters = matching(
        await catalog.filters.list(),
        ({ id }) => [id],
        noFilter,
        params.filter_id,
        query,
      );
      return { count: filters.length, filters: onPage(filters, query).map(describeFilter) };
    },
  }),
  route({
    methods: ['POST'],
    path: `${FILTERS}/{filter_id}/_update`,
    summary: 'Add and remove items. Running jobs follow from their next bucket',
    body: section({ ...sharedFields, add_items: items, remove_items: items }, ['filter_id']),
    async handle({ params: { filter_id: id }, body }, { catalog }) {
      const updated = await catalog.filters.update(id, (current) => {
        const all = new Set([...current.items, ...body.add_items]);
        for (const item of new Set(body.remove_items)) {
          if (!all.delete(item))
            throw new InputError('remove_items', `"${item}" is not in the list; leave it out`);
        }
        return filterOf(id, body.description ?? current.description, all);
      });
      if (!updated) throw noFilter(id);
      return describeFilter(updated);
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${FILTERS}/{filter_id}`,
    summary: 'Delete a filter list that no rule uses',
    async handle({ params: { filter_id: id } }, context) {
      if (!(await context.catalog.filters.get(id))) throw noFilter(id);
      await requireUnused(id, context);
      if (!(await context.catalog.filters.delete(id))) throw noFilter(id);
      return ACKNOWLEDGED;
    },
  }),
];
