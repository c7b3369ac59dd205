import type { Documents } from '../../../common/app/replies';
import { coversIndices, splitExclusions, type SavedPattern } from '../../app/index_patterns';
import { rangeText, type Span } from '../../app/time_range';

/** The notation that Dashboards keeps state in URLs with. */
function rison(value: unknown): string {
  if (typeof value === 'string')
    return /^[a-zA-Z_][\w.]*$/.test(value) ? value : `'${value.replace(/['!]/g, '!$&')}'`;
  if (typeof value === 'number') return String(value).replace('+', '');
  if (typeof value === 'boolean') return value ? '!t' : '!f';
  if (typeof value !== 'object' || value === null) return '!n';
  if (Array.isArray(value)) return `!(${value.map(rison).join(',')})`;
  return `(${Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${rison(key)}:${rison(member)}`)
    .join(',')})`;
}

/** Below the base path. Undefined unless one of the saved index patterns covers the indices. */
export function discoverPath(
  { indices, fields, filters }: Pick<Documents, 'indices' | 'fields' | 'filters'>,
  span: Span,
  patterns: SavedPattern[],
): string | undefined {
  const exact = patterns.find(({ title }) => title === indices.join());
  const pattern = exact ?? patterns.find(({ title }) => coversIndices(title, indices));
  if (!pattern) return undefined;
  const { id, title, timeFieldName } = pattern;
  const { included, excluded } = splitExclusions(indices);
  const named = (names: string[]): object[] => names.map((_index) => ({ wildcard: { _index } }));
  const theseIndices = {
    alias: indices.join(),
    query: { bool: { should: named(included), ...(excluded.length > 0 && { must_not: named(excluded) }) } },
  };
  // Discover shows what `_source` holds, which has no subfields.
  const columns = [...new Set(fields.map((field) => field.replace(/\.keyword$/, '')))];
  const state = {
    _a: {
      discover: { columns: columns.length > 0 ? columns : ['_source'] },
      metadata: { indexPattern: id, view: 'discover' },
    },
    // Discover includes the end of its range.
    _g: { time: rangeText({ from: span.from, to: span.to - 1 }) },
    _q: {
      filters: (exact ? filters : [theseIndices, ...filters]).map(({ alias, query }) => ({
        meta: { alias, disabled: false, negate: false, index: id, type: 'custom' },
        query,
      })),
      // With query enhancements on, Discover takes the pattern from here, and else from `_a`.
      query: { language: 'kuery', query: '', dataset: { id, title, timeFieldName, type: 'INDEX_PATTERN' } },
    },
  };
  const search = Object.entries(state).map(([key, value]) => `${key}=${encodeURIComponent(rison(value))}`);
  return `/app/data-explorer/discover#/?${search.join('&')}`;
}
