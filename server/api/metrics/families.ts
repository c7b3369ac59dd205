/** What is measured. Labels are ids, names and kinds, and never an entity or anything else from the data. */
import type { DeliveryCounts } from '../../jobs/alerts/outbox';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import type { InstanceStats, Profile } from '../../../common/profile';
import type { Severity } from '../../../common/result';

export interface DetectorFacts extends Profile {
  detector: Detector;
  /** Absent without a webhook. */
  alerts?: DeliveryCounts;
}

export interface OpenIncidents {
  severity: Severity;
  count: number;
}

/** A name that ends in `_total` is a counter, and any other a gauge. */
export interface Family<Subject> {
  name: string;
  help: string;
  /** Undefined leaves the sample out. */
  value(subject: Subject): number | boolean | undefined;
  /** Beside the label that names the subject. */
  labels?: Record<string, (subject: Subject) => string | undefined>;
}

const seconds = (ms: number | undefined): number | undefined => (ms === undefined ? undefined : ms / SECOND);

export const OF_DETECTORS: Array<Family<DetectorFacts>> = [
  {
    name: 'detector_info',
    help: 'Always 1.',
    value: () => 1,
    labels: { name: ({ detector }) => detector.name, dialect: ({ detector }) => detector.dialect.name },
  },
  {
    name: 'detector_open',
    help: '1 from a start or an opening until a stop or a close.',
    value: ({ run }) => run?.open ?? false,
  },
  {
    name: 'detector_interval_seconds',
    help: 'The length of an interval.',
    value: ({ detector }) => seconds(detector.interval_ms),
  },
  {
    name: 'detector_lag_seconds',
    help: 'For how long the oldest unread interval has been due.',
    value: ({ lag_ms }) => seconds(lag_ms),
  },
  {
    name: 'detector_last_round_seconds',
    help: 'What the last round took to read, score and write.',
    value: ({ run }) => seconds(run?.timing.last_round?.took_ms),
  },
  {
    name: 'detector_search_seconds_total',
    help: 'Time spent reading the source.',
    value: ({ run }) => seconds(run?.timing.search_ms),
  },
  {
    name: 'detector_processing_seconds_total',
    help: 'Time spent scoring and writing.',
    value: ({ run }) => seconds(run?.timing.processing_ms),
  },
  {
    name: 'detector_intervals_total',
    help: 'Intervals scored.',
    value: ({ run }) => run?.counts.bucket_count,
  },
  {
    name: 'detector_failing',
    help: '1 while a fault holds an open detector up, and absent otherwise.',
    value: ({ run }) => (run?.open && run.error ? 1 : undefined),
    labels: { kind: ({ run }) => run?.error?.kind },
  },
  { name: 'detector_models', help: 'Models, in memory or not.', value: ({ model }) => model?.model_count },
  {
    name: 'detector_model_bytes',
    help: 'The memory that its models hold.',
    value: ({ run, model }) => model && (run?.lease ? model.bytes : 0),
  },
  {
    name: 'detector_entities_left_out',
    help: 'Entities that got no model in the last interval.',
    value: ({ model }) => model?.entities_left_out,
  },
  {
    name: 'alerts_waiting',
    help: 'Messages that are still to be sent.',
    value: ({ alerts }) => alerts?.waiting,
  },
  {
    name: 'alerts_delivered_total',
    help: 'Messages that the receiver took.',
    value: ({ alerts }) => alerts?.delivered,
  },
  {
    name: 'alerts_failed_attempts_total',
    help: 'Attempts to send a message that failed.',
    value: ({ alerts }) => alerts?.failed,
  },
  {
    name: 'alerts_dropped_total',
    help: 'Messages that were given up.',
    value: ({ alerts }) => alerts?.dropped,
  },
];

export const OF_INCIDENTS: Array<Family<OpenIncidents>> = [
  { name: 'open_incidents', help: 'Incidents that have not ended.', value: ({ count }) => count },
];

export const OF_NODES: Array<Family<InstanceStats>> = [
  {
    name: 'node_rounds_total',
    help: 'Real-time rounds that succeeded.',
    value: ({ counters }) => counters.rounds,
  },
  {
    name: 'node_round_failures_total',
    help: 'Attempts at a real-time round that failed.',
    value: ({ counters }) => counters.round_failures,
  },
  {
    name: 'node_tasks_running',
    help: 'Historical analyses under way.',
    value: ({ counters }) => counters.tasks_running,
  },
  {
    name: 'node_task_failures_total',
    help: 'Historical analyses that failed.',
    value: ({ counters }) => counters.task_failures,
  },
  {
    name: 'node_corrupt_checkpoints_total',
    help: 'Checkpoints that could not be read.',
    value: ({ counters }) => counters.corrupt_checkpoints,
  },
  { name: 'node_model_bytes', help: 'The memory that models hold.', value: ({ memory }) => memory?.models },
  {
    name: 'node_model_budget_bytes',
    help: 'The memory that models may hold.',
    value: ({ memory }) => memory?.budget,
  },
  {
    name: 'node_resident_memory_bytes',
    help: 'The memory of the whole process.',
    value: ({ memory }) => memory?.resident,
  },
];
