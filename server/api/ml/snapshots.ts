import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { version } from '../../../package.json';
import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import { ConflictError, NotFoundError, UserError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { EMPTY, revertSchema, snapshotChangeSchema } from '../../../common/snapshot';
import { anyCase, flag } from '../../../common/spellings';
import { matchesWildcard } from '../../../common/wildcard';
import { bound, span } from '../../dialects/ml/spellings';
import { noSnapshot } from '../../jobs/snapshots/model_snapshots';
import { learnedUntil, type StoredSnapshot } from '../../store/snapshots';
import type { Context } from '../context';
import { route } from '../http/route';
import { findJob, JOBS, matchFields, matchJobs } from './lookup';
import { onPage, pagingFields } from './paging';
import { ACKNOWLEDGED } from './replies';
import { modelSizeStats, nodeOf } from './stats';

const SNAPSHOTS = `${JOBS}/{job_id}/model_snapshots`;
const SNAPSHOT = `${SNAPSHOTS}/{snapshot_id}`;
/** Shorter than the host's idle time-out. */
const LONGEST_WAIT_MS = 1.5 * MINUTE;

const latestRecord = ({ parts }: StoredSnapshot): number | undefined => {
  const times = parts.flatMap(({ counts }) => counts.latest_record_timestamp ?? []);
  return times.length > 0 ? Math.max(...times) : undefined;
};

const ORDERS = {
  timestamp: ({ time }) => time,
  snapshot_id: ({ number }) => number,
  latest_record_time_stamp: (snapshot) => latestRecord(snapshot) ?? 0,
  latest_result_time_stamp: (snapshot) => learnedUntil(snapshot) ?? 0,
} satisfies Record<string, (snapshot: StoredSnapshot) => number>;

type Order = keyof typeof ORDERS;

function describeSnapshot(detector: Detector, snapshot: StoredSnapshot): JsonObject {
  const { number, time, description, retain, parts } = snapshot;
  const cursor = learnedUntil(snapshot);
  return {
    job_id: detector.id,
    snapshot_id: String(number),
    min_version: snapshot.version,
    timestamp: time,
    description,
    retain,
    snapshot_doc_count: parts.reduce((sum, { model }) => sum + 1 + (model?.model_count ?? 0), 0),
    latest_record_time_stamp: latestRecord(snapshot),
    latest_result_time_stamp: cursor === undefined ? undefined : cursor - detector.interval_ms,
    model_size_stats: modelSizeStats(detector, { model: parts[0].model, cursor, updated_at: time }),
  };
}

function named(snapshots: StoredSnapshot[], expression: string = '_all'): StoredSnapshot[] {
  const patterns = expression.split(',').map((part) => (part.trim() === '_all' ? '*' : part.trim()));
  return snapshots.filter(({ number }) =>
    patterns.some((pattern) => matchesWildcard(pattern, String(number))),
  );
}

async function upgradesOf(detector: Detector, expression: string, { jobs }: Context): Promise<JsonObject[]> {
  const described: JsonObject[] = [];
  for (const snapshot of named((await jobs.snapshots.list(detector)).snapshots, expression)) {
    const status = await jobs.snapshots.upgrades.statusOf(snapshot);
    if (!status) continue;
    described.push({
      job_id: detector.id,
      snapshot_id: String(snapshot.number),
      state: status.error ? 'failed' : 'loading_old_state',
      node: nodeOf(status.instance),
      assignment_explanation: status.error ?? '',
    });
  }
  return described;
}

export const snapshotRoutes = [
  route({
    methods: ['GET', 'POST'],
    path: `${SNAPSHOTS}/{snapshot_id?}`,
    summary: 'Get model snapshots by id or wildcard, the newest first',
    query: z.strictObject({
      ...pagingFields,
      start: bound,
      end: bound,
      sort: anyCase(Object.keys(ORDERS) as [Order, ...Order[]]).default('timestamp'),
      desc: flag.default(true),
    }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: detector } = await findJob(context, params.job_id);
      const { start = -Infinity, end = Infinity, sort, desc } = query;
      const found = named((await context.jobs.snapshots.list(detector)).snapshots, params.snapshot_id)
        .filter(({ time }) => start <= time && time < end)
        .sort((a, b) => (ORDERS[sort](a) - ORDERS[sort](b) || a.number - b.number) * (desc ? -1 : 1));
      return {
        count: found.length,
        model_snapshots: onPage(found, query).map((snapshot) => describeSnapshot(detector, snapshot)),
      };
    },
  }),
  route({
    methods: ['POST'],
    path: `${SNAPSHOT}/_update`,
    summary: 'Describe a snapshot, or exempt it from retention',
    body: snapshotChangeSchema,
    async handle({ params, body }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      const snapshot = await context.jobs.snapshots.update(detector, params.snapshot_id, body);
      return { ...ACKNOWLEDGED, model: describeSnapshot(detector, snapshot) };
    },
  }),
  route({
    methods: ['POST'],
    path: `${SNAPSHOT}/_revert`,
    summary: "Take a closed job's model back to a snapshot, or to `empty`",
    query: revertSchema,
    queryInBody: true,
    async handle({ params: { job_id, snapshot_id: id }, query }, context) {
      const { value: detector } = await findJob(context, job_id, 'change');
      const { snapshots } = await context.jobs.snapshots.list(detector);
      if (id !== EMPTY && !snapshots.some(({ number }) => String(number) === id))
        throw noSnapshot(detector, id);
      if ((await context.store.runs.live(detector.id))?.open)
        throw new ConflictError(`Cannot revert job [${detector.id}] because it is opened; close it first`);
      const snapshot = await context.jobs.snapshots.revert(detector, id, query.delete_intervening_results);
      if (snapshot) return { model: describeSnapshot(detector, snapshot) };
      return {
        model: { job_id, snapshot_id: EMPTY, min_version: version, snapshot_doc_count: 0, retain: false },
      };
    },
  }),
  route({
    methods: ['DELETE'],
    path: SNAPSHOT,
    summary: 'Delete a snapshot other than the active one',
    async handle({ params }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      await context.jobs.snapshots.delete(detector, params.snapshot_id);
      return ACKNOWLEDGED;
    },
  }),
  route({
    methods: ['POST'],
    path: `${SNAPSHOT}/_upgrade`,
    summary: "Read all of a snapshot, and rewrite it in today's format",
    query: z.strictObject({ wait_for_completion: flag.default(false), timeout: span.optional() }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      const { outcome } = await context.jobs.snapshots.upgrade(detector, params.snapshot_id);
      const waitMs = query.wait_for_completion ? Math.min(query.timeout?.ms ?? Infinity, LONGEST_WAIT_MS) : 0;
      const ended = await Promise.race([outcome, sleep(waitMs, undefined, { ref: false })]);
      if (ended?.error)
        throw new UserError(`The snapshot ${params.snapshot_id} was not upgraded. ${ended.error}`, 409);
      return { node: context.instanceId, completed: ended !== undefined };
    },
  }),
  route({
    methods: ['GET'],
    path: `${SNAPSHOT}/_upgrade/_stats`,
    summary: 'The upgrades of snapshots that are under way or have failed',
    query: z.strictObject({ allow_no_match: matchFields.allow_no_match }),
    async handle({ params, query }, context) {
      const upgrades: JsonObject[] = [];
      for (const detector of await matchJobs(context, params.job_id, query))
        upgrades.push(...(await upgradesOf(detector, params.snapshot_id, context)));
      if (upgrades.length === 0 && query.allow_no_match === false)
        throw new NotFoundError(
          `No snapshot of [${params.job_id}] that matches [${params.snapshot_id}] is being upgraded`,
        );
      return { count: upgrades.length, model_snapshot_upgrades: upgrades };
    },
  }),
];
