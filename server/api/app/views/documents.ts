import { CATEGORY_FIELD } from '../../../../common/analysis';
import type { Query } from '../../../../common/app/queries';
import type { Documents, Replies } from '../../../../common/app/replies';
import { fieldsRead } from '../../../source/needs';
import { dataRange } from '../../../source/advice/probes';
import { sampleDocuments } from '../../../source/advice/samples';
import type { Context } from '../../context';
import { categoryQuery } from './members';
import { openResults } from './results';
import { categoriesOf, categoryId } from './subjects';

const SHOWN = 20;

export async function extent(
  query: Query<'extent'>,
  { catalog, caller }: Context,
): Promise<Replies['extent']> {
  const { source } = await catalog.get(query.detector);
  return { data: source.indices.length > 0 ? await dataRange(caller, source) : undefined };
}

/** Source documents, read as the caller. */
export async function documents(query: Query<'documents'>, context: Context): Promise<Documents> {
  const results = await openResults(context, { detectors: [query.detector], history: query.history });
  const [detector] = results.detectors;
  const { source } = detector;
  if (source.indices.length === 0) return { total: 0, documents: [], indices: [], fields: [], filters: [] };

  const id = categoryId(query.entity);
  const [category] = await categoriesOf(context, results, detector, id === undefined ? [] : [id]);
  const members = categoryQuery(detector, category);
  const entity = query.entity.filter(({ name }) => name !== CATEGORY_FIELD);
  const range = { start: query.from, end: query.to };
  const found = await sampleDocuments(context.caller, source, { range, entity, query: members, size: SHOWN });

  const scripted = Object.keys({ ...source.script_fields, ...source.runtime_fields });
  return {
    ...found,
    indices: source.indices,
    time_field: source.time_field,
    fields: fieldsRead(detector).filter((field) => field !== source.time_field),
    filters: [
      ...(source.query ? [{ alias: `Filter of ${detector.name}`, query: source.query }] : []),
      ...(members ? [{ alias: category.template, query: members }] : []),
      ...entity
        .filter(({ name, value }) => value !== '' && !scripted.includes(name))
        .map(({ name, value }) => ({
          alias: `${name}: ${value}`,
          query: { match_phrase: { [name]: value } },
        })),
    ],
  };
}
