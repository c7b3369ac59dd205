/** Kept in this browser. A frame may be denied storage, and then has none. */
export function stored(key: string): string | undefined {
  try {
    return localStorage.getItem(`driftwood.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function store(key: string, value: string): void {
  localStorage.setItem(`driftwood.${key}`, value);
}

type Preference = 'theme' | 'tz';

/** The page's address wins, so that a frame can match the page around it. */
export function preference(name: Preference): string | undefined {
  return new URLSearchParams(location.search).get(name) ?? stored(name);
}

/** As in Dashboards, theme and time zone are fixed for the life of a page. */
export function choose(name: Preference, value: string): void {
  store(name, value);
  const url = new URL(location.href);
  url.searchParams.delete(name);
  history.replaceState(history.state, '', url);
  location.reload();
}
