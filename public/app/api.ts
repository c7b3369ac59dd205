import { useCallback, useEffect, useMemo, useRef, useState } from 'react';
import useSWR, { useSWRConfig, type SWRResponse } from 'swr';
import { describeDuration } from '../../common/duration';
import { messageOf } from '../../common/errors';
import { isObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import type { Http, HttpFetchOptions } from '../host';
import { useServices } from './services';

const API = '/api/driftwood';
const PUBLIC = /^\/(?:_|(?:watch|incidents|detectors\/[^/]+\/snapshots)(?:[/?]|$))/;
const SLOW_UPLOAD = `The file did not arrive in time. Driftwood waits ${describeDuration(LIMITS.uploadMs)}, and a proxy in front of it may wait less. Split the file, or try a faster connection.`;

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 where no reply came. */
    readonly status: number,
    /** The dotted path of the setting at fault. */
    readonly field?: string,
  ) {
    super(message);
  }
}

const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** The host's error says only "Bad Request"; the reason is in its body, in our shape or the host's. */
function apiError(failure: unknown): ApiError {
  const { body, response } = isObject(failure) ? failure : { body: undefined, response: undefined };
  if (!(response instanceof Response))
    return new ApiError('The server did not answer. Check your connection.', 0);
  const reply = isObject(body) ? body : {};
  const detail = isObject(reply.error) ? reply.error : {};
  const message = text(detail.reason) ?? text(reply.message) ?? messageOf(failure);
  return new ApiError(message, response.status, text(detail.field));
}

function payload(body: object | undefined): HttpFetchOptions {
  if (body instanceof Blob) return { body, headers: { 'Content-Type': 'application/octet-stream' } };
  return { body: body && JSON.stringify(body) };
}

/** The host escapes a `?` in a path, so the parameters go apart. */
function parametersOf(search: string): HttpFetchOptions['query'] {
  const parameters = new URLSearchParams(search);
  return Object.fromEntries([...parameters.keys()].map((name) => [name, parameters.getAll(name)]));
}

export type Send = <T>(method: 'GET' | 'POST' | 'PUT' | 'DELETE', path: string, body?: object) => Promise<T>;

/**
 * Calls a route under `/api/driftwood/app`, or one of a public API, whose paths start with `/_`, `/watch`,
 * `/incidents` or `/detectors/{id}/snapshots`. The path may end in a query string. Rejects with an `ApiError`.
 */
export function sendThrough(http: Http): Send {
  return async <T>(method: string, path: string, body?: object): Promise<T> => {
    const [pathname] = path.split('?');
    try {
      return await http.fetch<T>(`${API}${PUBLIC.test(path) ? '' : '/app'}${pathname}`, {
        method,
        query: parametersOf(path.slice(pathname.length)),
        ...payload(body),
      });
    } catch (failure) {
      const error = apiError(failure);
      throw body instanceof Blob && error.status === 408 ? new ApiError(SLOW_UPLOAD, 408) : error;
    }
  };
}

export function useSend(): Send {
  const { http } = useServices().core;
  return useMemo(() => sendThrough(http), [http]);
}

export type Reply<T> = SWRResponse<T, ApiError>;

export interface ApiOptions<T> {
  /** Makes the request a POST. */
  body?: object;
  /** Asks again this often while the page is visible. 0 never does. */
  refreshMs?: number | ((latest: T | undefined) => number);
  /** Gives no reply that is older than the component. For what a form starts from. */
  fresh?: boolean;
}

const cacheKey = (path: string, body?: object, reader?: number): unknown[] => [
  path,
  JSON.stringify(body),
  reader,
];

let readers = 0;

/** Reads a route, or waits while `path` is undefined. The last reply stays in `data` until the next is in. */
export function useApi<T>(
  path: string | undefined,
  { body, refreshMs, fresh }: ApiOptions<T> = {},
): Reply<T> {
  const send = useSend();
  const [reader] = useState(() => (fresh ? ++readers : undefined));
  return useSWR<T, ApiError>(
    path === undefined ? null : cacheKey(path, body, reader),
    () => send<T>(body ? 'POST' : 'GET', path ?? '', body),
    {
      refreshInterval: refreshMs,
      keepPreviousData: true,
      revalidateOnFocus: false,
      dedupingInterval: 500,
      shouldRetryOnError: ({ status }) => status === 0 || status >= 500,
    },
  );
}

/** Asks again for everything on screen. */
export function useReload(): () => Promise<unknown> {
  const { mutate } = useSWRConfig();
  return useCallback(() => mutate(() => true), [mutate]);
}

/** Reads a route for a page that is about to open, which would else begin with an earlier reply. */
export function useReadAhead(): (path: string) => Promise<unknown> {
  const send = useSend();
  const { mutate } = useSWRConfig();
  return useCallback(
    // After a failure the page begins with nothing, and asks for itself.
    (path) =>
      mutate(
        cacheKey(path),
        send('GET', path).catch(() => undefined),
      ),
    [mutate, send],
  );
}

export interface Action {
  busy: boolean;
  /** Runs a change and reloads the page's data. A failure becomes a toast titled `failure`, and gives false. */
  run(failure: string, change: () => Promise<unknown>): Promise<boolean>;
}

export function useAction(): Action {
  const { toasts } = useServices().core.notifications;
  const reload = useReload();
  const [busy, setBusy] = useState(false);
  const mounted = useRef(true);
  useEffect(() => () => void (mounted.current = false), []);
  const run: Action['run'] = async (failure, change) => {
    setBusy(true);
    try {
      await change();
      return true;
    } catch (error) {
      toasts.addDanger({ title: failure, text: messageOf(error) });
      return false;
    } finally {
      await reload();
      // React 16 reports a change to a component that is gone.
      if (mounted.current) setBusy(false);
    }
  };
  return { busy, run };
}
