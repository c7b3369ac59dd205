import useSWR from 'swr';
import type { Documents } from '../../../common/app/replies';
import { matchesWildcard } from '../../../common/wildcard';
import { useServices } from '../../app/services';
import { rangeText, type Span } from '../../app/time_range';

/** The notation that Dashboards keeps state in URLs with. */
export function rison(value: unknown): string {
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

/** Undefined where the host has no Discover, or no index pattern that covers the indices. */
export function useDiscoverLink({ indices, fields, filters }: Documents, span: Span): string | undefined {
  const { core, plugins } = useServices();
  const available = core.application.capabilities.navLinks.discover === true && indices.length > 0;
  const { data: patterns = [] } = useSWR(available ? 'index patterns' : null, () =>
    plugins.data.indexPatterns.getIdsWithTitle(),
  );
  const pattern =
    patterns.find(({ title }) => title === indices.join(',')) ??
    patterns.find(({ title }) => indices.every((index) => matchesWildcard(title, index)));
  if (!available || !pattern) return undefined;
  const onlyTheseIndices = { bool: { should: indices.map((index) => ({ wildcard: { _index: index } })) } };
  const all =
    pattern.title === indices.join(',')
      ? filters
      : [{ alias: indices.join(), query: onlyTheseIndices }, ...filters];
  const state = {
    _a: {
      discover: { columns: fields.length > 0 ? fields : ['_source'] },
      metadata: { indexPattern: pattern.id, view: 'discover' },
    },
    _g: { time: rangeText(span) },
    _q: {
      filters: all.map(({ alias, query }) => ({
        meta: { alias, disabled: false, negate: false, index: pattern.id, type: 'custom' },
        query,
      })),
      query: { language: 'kuery', query: '' },
    },
  };
  const search = Object.entries(state).map(([key, value]) => `${key}=${encodeURIComponent(rison(value))}`);
  return core.http.basePath.prepend(`/app/data-explorer/discover#/?${search.join('&')}`);
}
