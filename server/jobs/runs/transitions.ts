/** The changes that a run goes through, as pure functions of its stored state. */
import { randomBytes } from 'node:crypto';
import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import { NO_DATA, type Feed, type Run, type RunState } from '../../../common/run';
import {
  changesModel,
  type QueuedRequest,
  type Answer,
  type Request,
  type StoredRun,
} from '../../store/stored_run';
import { hasEntities } from '../../store/tasks';
import type { Report } from '../threads/protocol';

/** How long an answer waits for the instance that asked. */
const ANSWER_KEPT_MS = MINUTE;

function newTaskId(): string {
  return randomBytes(15).toString('base64url');
}

/** By the clock as well as by count, so that it still rises after a run is deleted and made again. */
function nextToken(run: StoredRun): number {
  return Math.max(run.token + 1, Date.now());
}

export function newRun(detector: Detector, kind: Run['kind']): StoredRun {
  const now = Date.now();
  return {
    task_id: newTaskId(),
    detector_id: detector.id,
    kind,
    state: 'CREATED',
    open: false,
    opened_at: now,
    started_at: now,
    updated_at: now,
    progress: 0,
    init_progress: 0,
    warnings: [],
    counts: NO_DATA,
    timing: { search_count: 0, search_ms: 0, processing_ms: 0 },
    entities: hasEntities(detector),
    forecasts: detector.forecast && true,
    latest: true,
    signal: 0,
    token: 0,
    targets: {},
    letters: [],
    last_letter: 0,
    rescales: [],
  };
}

/** Opens the run, with or without a feed. What went wrong before is forgotten. */
export function started(run: StoredRun, detector: Detector, feed: Feed | undefined, by?: string): StoredRun {
  const now = Math.max(Date.now(), run.started_at + 1);
  const { ended_at, stopped_by, error, closing, stalled, empty_searches, late, backlog, ...kept } = run;
  return {
    ...kept,
    task_id: run.state === 'CREATED' ? run.task_id : newTaskId(),
    state: run.kind === 'historical' ? 'CREATED' : run.open ? run.state : 'INIT',
    open: true,
    feed,
    opened_at: run.open ? run.opened_at : now,
    started_at: now,
    started_by: by,
    entities: hasEntities(detector),
    signal: run.signal + 1,
  };
}

export function feedStopped(run: StoredRun, by?: string): StoredRun {
  return {
    ...run,
    feed: undefined,
    backlog: undefined,
    error: undefined,
    stopped_by: by,
    signal: run.signal + 1,
  };
}

export function closed(run: StoredRun, state: RunState, by?: string): StoredRun {
  const feed = run.kind === 'historical' ? run.feed : undefined;
  const ending = { open: false, ended_at: Date.now(), stopped_by: by, signal: run.signal + 1 };
  return { ...run, ...ending, state, feed, backlog: undefined, closing: 'orderly' };
}

export function leased(run: StoredRun, instance: string): StoredRun {
  const token = nextToken(run);
  return { ...run, token, lease: { instance, token } };
}

export function released(run: StoredRun): StoredRun {
  const model = run.model && { ...run.model, bytes: 0, active_models: 0, models: [] };
  return { ...run, lease: undefined, model };
}

/** Released for good, where `released` alone hands the run over. */
export function laidDown(run: StoredRun): StoredRun {
  return { ...released(run), closing: undefined };
}

export function withRequest(run: StoredRun, request: Request): StoredRun {
  const number = run.last_letter + 1;
  return {
    ...run,
    letters: [...run.letters, { number, request }],
    last_letter: number,
    signal: run.signal + 1,
  };
}

export function answered(run: StoredRun, number: number, outcome: Answer): StoredRun {
  const answer = (queued: QueuedRequest): QueuedRequest =>
    queued.number === number ? { ...queued, outcome, answered_at: Date.now() } : queued;
  return { ...run, letters: run.letters.map(answer) };
}

function isNeeded(queued: QueuedRequest, covered: number): boolean {
  const { number, answered_at = Infinity } = queued;
  return Date.now() - answered_at < ANSWER_KEPT_MS || (number > covered && changesModel(queued));
}

/** While a first start trains, some results are still to come, so the run counts as initializing. */
function stateOf({ kind, feed, init_progress, backlog, state }: StoredRun): RunState {
  const training =
    kind === 'live' && feed?.from === undefined && backlog !== undefined && state !== 'RUNNING';
  return init_progress < 1 || training ? 'INIT' : 'RUNNING';
}

/** Applies the report of a step that began from `stepped`. A user may have stopped or started the run since. */
export function reported(current: StoredRun, stepped: StoredRun, report: Report): StoredRun {
  let run: StoredRun = { ...current, ...report.progress, token: nextToken(current) };
  if (report.answer) run = answered(run, report.answer.number, report.answer.outcome);
  run.letters = run.letters.filter((queued) => isNeeded(queued, run.checkpoint?.letter ?? 0));
  if (run.started_at !== stepped.started_at) return run;
  if (stepped.open && (!stepped.feed || report.round !== undefined)) run.error = undefined;
  if (!run.open) return { ...run, backlog: undefined };
  run = { ...run, state: stateOf(run), backlog: run.feed && run.backlog };
  return report.ended && run.feed ? closed(run, 'FINISHED') : run;
}
