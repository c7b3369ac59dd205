import type { Profile } from '../profile';
import type { Run } from '../run';

export type State = 'running' | 'initializing' | 'waiting' | 'analysing' | 'failing' | 'finished' | 'stopped';

/** A detector's state, as the pages word it: of real time or, if that was never started, of its newest analysis. */
export interface Status {
  state: State;
  reason?: string;
  /** Whether someone should look at it. */
  troubled: boolean;
  /** Whether it is open, and so can be stopped. */
  started: boolean;
  /** While initializing or analysing: from 0 to 100. */
  percentage?: number;
}

function stateOf({ state, error, run }: Profile): State {
  if (error !== undefined && (state !== 'DISABLED' || run?.state === 'FAILED')) return 'failing';
  if (run?.open && !run.feed) return 'waiting';
  if (state === 'DISABLED') return run?.state === 'FINISHED' ? 'finished' : 'stopped';
  return state === 'INIT' ? 'initializing' : 'running';
}

/** How much of the stored data that a run works through is behind it. */
export function percentRead({ backlog, cursor }: Pick<Run, 'backlog' | 'cursor'>): number | undefined {
  return (
    backlog && Math.floor((100 * ((cursor ?? backlog.from) - backlog.from)) / (backlog.to - backlog.from))
  );
}

function analysisStatus({ open, state, progress, error }: Run): Status {
  const percentage = Math.floor(100 * progress);
  const status = { troubled: error !== undefined && (open || state === 'FAILED'), started: false };
  if (status.troubled) return { ...status, state: 'failing', reason: error?.message };
  if (open) return { ...status, state: 'analysing', percentage };
  return state === 'FINISHED'
    ? { ...status, state: 'finished', reason: 'Past data only; not started in real time' }
    : { ...status, state: 'stopped', reason: `Its analysis was stopped at ${percentage}%` };
}

export function statusOf(profile: Profile, analysis?: Run): Status {
  const { diagnosis, error, init_progress, run } = profile;
  if (!run && analysis) return analysisStatus(analysis);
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
    percentage:
      state === 'initializing' ? ((run && percentRead(run)) ?? init_progress?.percentage) : undefined,
  };
}
