import type { Http, HttpFetchError, HttpFetchOptions } from '../../public/host';

export function createHttp(basePath: string): Http {
  const prepend = (path: string): string => (path.startsWith('/') ? basePath + path : path);
  return {
    basePath: { get: () => basePath, prepend },
    fetch: async <T>(
      path: string,
      { query = {}, headers = {}, ...init }: HttpFetchOptions = {},
    ): Promise<T> => {
      if (Object.keys(headers).some((name) => name.startsWith('osd-'))) {
        throw new Error('Invalid fetch headers: those beginning with "osd-" are not allowed');
      }
      // Dashboards takes all of `path` as a pathname.
      const pathname = prepend(path).replace(/[?#]/g, encodeURIComponent);
      const response = await fetch(pathname + queryString(query), {
        ...init,
        headers: { 'Content-Type': 'application/json', ...headers, 'osd-xsrf': 'osd-fetch' },
      });
      const body = await readBody(response);
      if (response.ok) return body as T;
      if (response.status === 401) endSession();
      throw Object.assign(new Error(response.statusText), { response, body }) satisfies HttpFetchError;
    },
  };
}

/** Dashboards' security plugin takes any 401 for the end of the session, and reloads to sign in again. */
function endSession(): void {
  sessionStorage.clear();
  location.reload();
}

function queryString(query: NonNullable<HttpFetchOptions['query']>): string {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => [name, String(value)]),
  );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : '';
}

async function readBody(response: Response): Promise<unknown> {
  const type = response.headers.get('content-type') ?? '';
  if (/^application\/(ndjson|zip)/.test(type)) return response.blob();
  const text = await response.text();
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The message of one of the host's own error replies. */
export function reasonOf(error: unknown): string {
  const { body, message } = error as HttpFetchError;
  return (body as { message?: string } | undefined)?.message ?? message;
}
