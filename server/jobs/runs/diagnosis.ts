import type { Detector } from '../../../common/detector';
import { describeDuration, formatDuration, MINUTE, SECOND } from '../../../common/duration';
import type { Diagnosis } from '../../../common/profile';
import { relearnedShare, type FaultKind, type Run } from '../../../common/run';
import { formatWhole } from '../../../common/wording';
import { lagOf } from './timetable';

/** Intervals without a document, after which a detector counts as starved. */
const STARVED_INTERVALS = 12;
const LEAST_LAG_MS = MINUTE;

const RESUMES = 'The detector resumes by itself and loses nothing.';
const REMEDIES: Record<FaultKind, string> = {
  source_missing: `Create or open the index, or change the detector's indices. ${RESUMES}`,
  source_filling:
    'The detector resumes once its documents are back, or when their number has stood still for 5 minutes.',
  source_forbidden: `Give the detector's owner the right to read its indices, or save it as a user who has it. ${RESUMES}`,
  source_query: 'Stop the detector and correct its filter, fields, scripts or aggregations.',
  field_missing: `Let the detector's owner see the field, map it, or take it out of the detector. ${RESUMES}`,
  impersonation: RESUMES,
  cluster_unavailable: `Check the health and the load of OpenSearch. ${RESUMES}`,
  write_blocked: `Lift the write block, after freeing disk space if that set it. ${RESUMES}`,
  write_refused: `Check the ingest pipeline, the result index and the rights of the job user. ${RESUMES}`,
  worker_crashed: 'If this goes on, lower driftwood.memory_budget or give the process more memory.',
  internal: 'This is a fault in Driftwood: please report it, with the log of the server.',
};

interface Case {
  detector: Detector;
  run: Run;
  now: number;
}

type Check = (examined: Case) => Diagnosis | undefined;

const failing: Check = ({ run: { error } }) =>
  error && { kind: 'failing', problem: error.message.replace(/\.?$/, '.'), remedy: REMEDIES[error.kind] };

const relearning: Check = ({ run }) =>
  run.relearning && {
    kind: 'initializing',
    problem: `The model went back, and is learning again what followed: ${Math.floor(100 * relearnedShare(run))}% done.`,
    remedy: 'Wait. The detector then catches up, and loses nothing.',
  };

const training: Check = ({ run: { backlog, cursor = backlog?.from ?? 0, state } }) => {
  if (!backlog) return undefined;
  const done = Math.floor((100 * (cursor - backlog.from)) / (backlog.to - backlog.from));
  const span = describeDuration(backlog.to - backlog.from);
  const wait =
    backlog.remaining_ms === undefined
      ? 'a moment'
      : `about ${describeDuration(backlog.remaining_ms + SECOND)}`;
  return {
    kind: state === 'RUNNING' ? 'behind' : 'initializing',
    problem: `${state === 'RUNNING' ? 'Catching up on' : 'Training on'} ${span} of stored data: ${done}% done.`,
    remedy: `Wait ${wait}.`,
  };
};

const behind: Check = ({ detector, run, now }) => {
  const lag = Math.min(lagOf(detector, run, now) ?? 0, now - run.started_at);
  if (lag < Math.max(2 * detector.interval_ms, LEAST_LAG_MS)) return undefined;
  return {
    kind: 'behind',
    problem: `Results are ${describeDuration(lag)} overdue.`,
    remedy:
      'Check that an instance is up and OpenSearch is healthy; else lengthen the interval or add workers.',
  };
};

const starved: Check = ({ detector: { source, interval_ms }, run }) => {
  if (!run.feed) return undefined;
  const latest = run.counts.latest_record_timestamp;
  const remedy = `Check that ${source.indices.join(', ')} receives documents that pass the filter, with a current ${source.time_field}.`;
  if (run.cursor === undefined) {
    if (run.timing.last_round === undefined) return undefined;
    const problem = 'No recent document has been found.';
    return { kind: 'starved', problem, remedy: `${remedy} For older data, run a historical analysis.` };
  }
  if (latest === undefined) return undefined;
  const usualGap = (latest - (run.origin ?? latest)) / Math.max(1, run.counts.processed_record_count);
  if (run.cursor - latest < STARVED_INTERVALS * Math.max(interval_ms, usualGap)) return undefined;
  return {
    kind: 'starved',
    problem: `No document has been found for ${describeDuration(run.cursor - latest)}.`,
    remedy: `${remedy} If they are indexed late, raise the delay.`,
  };
};

const unscored: Check = ({ run: { model } }) => model?.unscored && { kind: 'starved', ...model.unscored };

const initializing: Check = ({ detector: { model, interval_ms, forecast }, run }) => {
  if (run.state === 'RUNNING') return undefined;
  const { updates = 0, needed_updates: needed = model.warm_up } = run.model ?? {};
  const problem = `The model has learned from ${updates} of the ${updates + needed} intervals that it needs.`;
  if (!run.feed) return { kind: 'initializing', problem, remedy: 'Start the feed, or post documents.' };
  const { bucket_count: read, empty_bucket_count: empty } = run.counts;
  if (read < STARVED_INTERVALS || updates >= read / 2) {
    const wait = describeDuration(Math.max(1, needed) * interval_ms);
    return {
      kind: 'initializing',
      problem,
      remedy: `Wait about ${wait}, or shorten the interval${forecast ? '' : ' or the warm-up'}.`,
    };
  }
  const sparse = empty >= read / 2;
  return {
    kind: 'starved',
    problem: `${problem} Of ${formatWhole(read)} intervals read, ${sparse ? `${formatWhole(empty)} held no document` : 'most gave no value for a feature or an entity'}.`,
    remedy: sparse
      ? 'Lengthen the interval, widen the filter, or fill empty intervals by imputation.'
      : 'Check that the documents have the fields of the features and the split fields, or lengthen the interval.',
  };
};

const limited: Check = ({ detector, run: { model } }) => {
  if (!model || (model.entities_left_out === 0 && model.memory_status !== 'hard_limit')) return undefined;
  const limit = detector.model.memory_limit
    ? "the detector's memory limit or driftwood.max_entities"
    : 'driftwood.max_entities';
  return {
    kind: 'limited',
    problem: model.entities_left_out
      ? `${formatWhole(model.entities_left_out)} entities have no model, and are not scored.`
      : 'The memory limit is reached, so new entities and categories are left out.',
    remedy: `Raise ${limit}, narrow the filter, or split on a field with fewer values.`,
  };
};

const late: Check = ({ run }) =>
  run.late && {
    kind: 'late_data',
    problem: `${formatWhole(run.late.documents)} documents arrived after their interval had been read, and were not scored.`,
    remedy: `Raise the delay to ${formatDuration(run.late.suggested_delay_ms)}.`,
  };

/** The gravest first. */
const CHECKS = [failing, relearning, training, behind, starved, unscored, initializing, limited, late];

export function diagnose(detector: Detector, run: Run, now: number): Diagnosis | undefined {
  for (const check of CHECKS) {
    const diagnosis = check({ detector, run, now });
    if (diagnosis) return diagnosis;
  }
  return undefined;
}

/** Why a detector has stopped scoring, once that has lasted too long to be a hiccup. */
export function stallOf(
  detector: Detector,
  run: Run,
  now: number,
): { diagnosis: Diagnosis; since: number } | undefined {
  const patience = Math.min(Math.max(2 * detector.interval_ms, 5 * SECOND), 5 * MINUTE);
  const examined = { detector, run, now };
  const [diagnosis, since] = run.error
    ? [now - run.error.since >= patience && failing(examined), run.error.since]
    : [
        run.state === 'RUNNING' && !run.backlog && starved(examined),
        run.counts.latest_record_timestamp ?? now,
      ];
  return diagnosis ? { diagnosis, since } : undefined;
}
