import type { FieldFilter } from '../../common/app/queries';
import { isObject } from '../../common/json';
import type { EmbeddableInput, Filter } from '../host';

export interface Translation {
  filters: FieldFilter[];
  /** The names of those that results cannot answer. */
  ignored: string[];
}

type Match = Omit<FieldFilter, 'negate'>;

/** "Is" and "is one of", in the shapes that the filter bar gives them. */
function matchOf(query: unknown): Match | undefined {
  if (!isObject(query) || Object.keys(query).length !== 1) return undefined;
  if (isObject(query.bool)) {
    const { should, minimum_should_match: least = 1, ...others } = query.bool;
    const parts =
      Array.isArray(should) && least === 1 && Object.keys(others).length === 0 ? should.map(matchOf) : [];
    const name = parts[0]?.name;
    const alike = name !== undefined && parts.every((part) => part?.name === name);
    return alike ? { name, values: parts.flatMap((part) => part?.values ?? []) } : undefined;
  }
  const clause = query.match_phrase ?? query.match ?? query.term ?? query.terms;
  if (!isObject(clause) || Object.keys(clause).length !== 1) return undefined;
  const [[name, given]] = Object.entries(clause);
  const values = [isObject(given) ? (given.query ?? given.value) : given].flat();
  return values.every((value) => value !== undefined && typeof value !== 'object')
    ? { name, values: values.map(String) }
    : undefined;
}

const TERM = /^(NOT\s+)?([\w.@-]+)\s*:\s*(?:"([^"\\]*)"|([^\s"\\():<>*?{}[\]]+))(?:\s+AND\s+(?=\S)|$)/;

/** `field: value` terms joined by `AND`. To Lucene, an operator in small letters is a word to search for. */
export function termsOf(text: string, language: string = 'kuery'): FieldFilter[] | undefined {
  const pattern = new RegExp(TERM, language === 'lucene' ? '' : 'i');
  const terms: FieldFilter[] = [];
  for (let rest = text.trim(); rest !== '';) {
    const term = pattern.exec(rest);
    if (!term) return undefined;
    terms.push({ name: term[2], values: [term[3] ?? term[4]], negate: term[1] !== undefined });
    rest = rest.slice(term[0].length);
  }
  return terms;
}

/** A dashboard's filters are about documents. Results keep only `fields` of those, so only such filters carry over. */
export function translateFilters(
  { filters = [], query }: Pick<EmbeddableInput, 'filters' | 'query'>,
  fields: string[],
): Translation {
  const translation: Translation = { filters: [], ignored: [] };
  const bare = (name: string): string => name.replace(/\.keyword$/, '');
  const take = (label: string, filter: FieldFilter | undefined): void => {
    const name = filter && fields.find((field) => bare(field) === bare(filter.name));
    if (filter && name !== undefined) translation.filters.push({ ...filter, name });
    else translation.ignored.push(label);
  };
  for (const { meta, query: clause } of filters.filter((filter: Filter) => !filter.meta.disabled)) {
    const match = matchOf(clause);
    take(meta.alias ?? meta.key ?? 'a custom filter', match && { ...match, negate: meta.negate ?? false });
  }
  const terms =
    typeof query?.query === 'string' ? termsOf(query.query, query.language) : query ? undefined : [];
  if (terms) terms.forEach((term) => take(term.name, term));
  else take('the query', undefined);
  return translation;
}

/** Incidents are filtered by "is" alone. */
export function onlyEqualities({ filters, ignored }: Translation): Translation {
  const applies = ({ values, negate }: FieldFilter): boolean => values.length === 1 && !negate;
  return {
    filters: filters.filter(applies),
    ignored: [...ignored, ...filters.filter((filter) => !applies(filter)).map(({ name }) => name)],
  };
}
