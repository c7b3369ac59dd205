import type { Answer } from '../../../common/app/wizard';
import type { Problem } from '../../../common/validation';
import { useApi } from '../../app/api';
import { useDebounced } from '../../components/debounced';

export interface Asked<T> {
  /** The last answer stays until the next is in. */
  value?: T;
  problem?: Problem;
  error?: Error;
  pending: boolean;
  retry(): void;
}

/** Asks the server once `body` has stopped changing, and not at all while it is undefined. */
export function useAnswer<T>(question: string, body: object | undefined, delayMs: number = 300): Asked<T> {
  const wanted = JSON.stringify(body) as string | undefined;
  const settled = useDebounced(wanted, delayMs);
  const reply = useApi<Answer<T>>(settled && `/wizard/${question}`, { body: settled && JSON.parse(settled) });
  const pending = wanted !== undefined && (wanted !== settled || reply.isLoading);
  const current = wanted !== undefined && !pending;
  return {
    value: reply.data?.value,
    problem: current && !reply.error ? reply.data?.problem : undefined,
    error: current ? reply.error : undefined,
    pending,
    retry: () => void reply.mutate(),
  };
}
