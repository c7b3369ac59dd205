import { decode } from 'rison-node';
import type { Filter, IndexPattern, TimeRange, UiSettings } from '../../../public/host';
import { indexPatterns } from '../index_patterns';

interface State {
  _a?: { discover?: { columns?: string[] }; metadata?: { indexPattern?: string } };
  _g?: { time?: TimeRange };
  _q?: { filters?: Filter[]; query?: { dataset?: { id: string; type: string } } };
}

export interface Search {
  pattern: IndexPattern;
  time: TimeRange;
  filters: Filter[];
  columns: string[];
}

/**
 * Reads `#/?_a=…&_g=…&_q=…` as Discover does. Query enhancements decide which of two places names the index
 * pattern. Where that names none, the default one opens, with the same filters.
 */
export async function readAddress(hash: string, uiSettings: UiSettings): Promise<Search> {
  const parameters = new URLSearchParams(hash.replace(/^[^?]*/, ''));
  const { _a, _g, _q }: State = Object.fromEntries([...parameters].map(([key, text]) => [key, decode(text)]));
  const dataset = _q?.query?.dataset?.type === 'INDEX_PATTERN' ? _q.query.dataset : undefined;
  const named = uiSettings.get('query:enhancements:enabled') ? dataset?.id : _a?.metadata?.indexPattern;
  const id = named ?? (await indexPatterns.getIdsWithTitle())[0]?.id;
  if (id === undefined) throw new Error('There is no index pattern. A metric chart on the board makes one.');
  return {
    pattern: await indexPatterns.get(id),
    time: _g?.time ?? { from: 'now-15m', to: 'now' },
    filters: _q?.filters ?? [],
    columns: _a?.discover?.columns ?? ['_source'],
  };
}
