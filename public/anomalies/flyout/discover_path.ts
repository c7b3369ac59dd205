import type { Documents } from '../../../common/app/replies';
import { matchesWildcard } from '../../../common/wildcard';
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
    .map(([key, member]) => `${rison(key)}:${rison(member)}`)
    .join(',')})`;
}

/** Below the base path. Undefined unless one of the saved index patterns covers the indices. */
export function discoverPath(
  { indices, fields, filters }: Pick<Documents, 'indices' | 'fields' | 'filters'>,
  span: Span,
  patterns: Array<{ id: string; title: string }>,
): string | undefined {
  const exact = patterns.find(({ title }) => title === indices.join());
  const pattern =
    exact ?? patterns.find(({ title }) => indices.every((index) => matchesWildcard(title, index)));
  if (!pattern) return undefined;
  const theseIndices = {
    alias: indices.join(),
    query: { bool: { should: indices.map((index) => ({ wildcard: { _index: index } })) } },
  };
  const state = {
    _a: {
      discover: { columns: fields.length > 0 ? fields : ['_source'] },
      metadata: { indexPattern: pattern.id, view: 'discover' },
    },
    // Discover includes the end of its range.
    _g: { time: rangeText({ from: span.from, to: span.to - 1 }) },
    _q: {
      filters: (exact ? filters : [theseIndices, ...filters]).map(({ alias, query }) => ({
        meta: { alias, disabled: false, negate: false, index: pattern.id, type: 'custom' },
        query,
      })),
      query: { language: 'kuery', query: '' },
    },
  };
  const search = Object.entries(state).map(([key, value]) => `${key}=${encodeURIComponent(rison(value))}`);
  return `/app/data-explorer/discover#/?${search.join('&')}`;
}
