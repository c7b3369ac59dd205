import type { Profile } from '../profile';

export type State = 'running' | 'initializing' | 'waiting' | 'failing' | 'finished' | 'stopped';

/** A detector's real-time state, as the pages word it. */
export interface Status {
  state: State;
  reason?: string;
  /** Whether someone should look at it. */
  troubled: boolean;
  /** Whether it is open, and so can be stopped. */
  started: boolean;
  /** While initializing: from 0 to 100. */
  percentage?: number;
}

function stateOf({ state, error, run }: Profile): State {
  if (error !== undefined && (state !== 'DISABLED' || run?.state === 'FAILED')) return 'failing';
  if (run?.open && !run.feed) return 'waiting';
  if (state === 'DISABLED') return run?.state === 'FINISHED' ? 'finished' : 'stopped';
  return state === 'INIT' ? 'initializing' : 'running';
}

export function statusOf(profile: Profile): Status {
  const { diagnosis, error, init_progress, run } = profile;
  const state = stateOf(profile);
  const plain: Partial<Record<State, string>> = {
    failing: error,
    waiting: 'Takes posted documents, and reads no index',
    stopped: run ? undefined : 'Never started',
  };
  return {
    state,
    reason: diagnosis?.problem ?? plain[state],
    troubled: state === 'failing' || (diagnosis !== undefined && diagnosis.kind !== 'initializing'),
    started: run?.open ?? false,
    percentage: state === 'initializing' ? init_progress?.percentage : undefined,
  };
}
