import { useCallback, useMemo } from 'react';
import { useHistory, useLocation } from 'react-router-dom';

/** An undefined or empty value removes its parameter; a list repeats it. */
export type UrlChange = Record<string, string | number | string[] | undefined>;

export function searchOf(change: UrlChange, base: string = ''): string {
  const params = new URLSearchParams(base);
  for (const [key, value] of Object.entries(change)) {
    params.delete(key);
    for (const item of [value ?? []].flat()) if (item !== '') params.append(key, String(item));
  }
  const search = params.toString();
  return search && `?${search}`;
}

export interface UrlState {
  params: URLSearchParams;
  /** The parameter if it is one of `choices`, else the first choice. */
  choice<T extends string>(key: string, choices: readonly T[]): T;
  number(key: string): number | undefined;
  /** Adds a step to the browser's history, or with `replace` (for typing) changes the current one. */
  update(change: UrlChange, mode?: 'push' | 'replace'): void;
}

/** The page's state, kept in the address so that it can be shared, reloaded and gone back to. */
export function useUrlState(): UrlState {
  const history = useHistory();
  const { search } = useLocation();
  const update = useCallback<UrlState['update']>(
    (change, mode = 'push') => {
      const { pathname, search: current } = history.location;
      const next = searchOf(change, current);
      if (next !== current) history[mode]({ pathname, search: next });
    },
    [history],
  );
  return useMemo(() => {
    const params = new URLSearchParams(search);
    return {
      params,
      update,
      choice: (key, choices) => choices.find((choice) => choice === params.get(key)) ?? choices[0],
      number: (key) => {
        const value = parseFloat(params.get(key) ?? '');
        return Number.isFinite(value) ? value : undefined;
      },
    };
  }, [search, update]);
}
