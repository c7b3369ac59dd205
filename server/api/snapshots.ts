/** The snapshots of a detector of either dialect, which may be running. */
import type { Detector } from '../../common/detector';
import {
  retentionOf,
  revertSchema,
  snapshotChangeSchema,
  type Snapshot,
  type SnapshotList,
} from '../../common/snapshot';
import { problemOf } from '../jobs/snapshots/model_snapshots';
import { learnedUntil, type StoredSnapshot } from '../store/snapshots';
import type { Context } from './context';
import { route, type Route } from './http/route';

const SNAPSHOTS = '/detectors/{id}/snapshots';
const SNAPSHOT = `${SNAPSHOTS}/{snapshot_id}`;

function describe(detector: Detector, snapshot: StoredSnapshot, active?: number): Snapshot {
  const { number, time, description, retain, parts } = snapshot;
  return {
    ...{ id: String(number), time, description, retain },
    active: number === active,
    learned_until: learnedUntil(snapshot),
    model_count: parts.reduce((sum, { model }) => sum + (model?.model_count ?? 0), 0),
    problem: problemOf(detector, snapshot),
  };
}

async function listOf(detector: Detector, { jobs }: Context): Promise<SnapshotList> {
  const { snapshots, active } = await jobs.snapshots.list(detector);
  return {
    snapshots: snapshots.map((each) => describe(detector, each, active)),
    ...retentionOf(detector.snapshots),
  };
}

async function changed(
  id: string,
  context: Context,
  change: (detector: Detector) => Promise<unknown>,
): Promise<SnapshotList> {
  const detector = await context.catalog.get(id, 'change');
  await change(detector);
  // An owner who has lost the source may change the detector, but is shown nothing of it.
  const [readable] = await context.catalog.among([id]);
  return readable ? listOf(detector, context) : { snapshots: [], ...retentionOf(detector.snapshots) };
}

export const modelSnapshotRoutes: Route[] = [
  route({
    methods: ['GET'],
    path: SNAPSHOTS,
    summary: "List a detector's model snapshots, the newest first",
    handle: async ({ params }, context) => listOf(await context.catalog.get(params.id), context),
  }),
  route({
    methods: ['POST'],
    path: SNAPSHOTS,
    summary: 'Take a snapshot of a running detector',
    body: snapshotChangeSchema,
    handle: ({ params, body }, context) =>
      changed(params.id, context, (detector) => context.jobs.snapshots.take(detector, body)),
  }),
  route({
    methods: ['PUT'],
    path: SNAPSHOT,
    summary: 'Describe a snapshot, or exempt it from retention',
    body: snapshotChangeSchema,
    handle: ({ params, body }, context) =>
      changed(params.id, context, (detector) =>
        context.jobs.snapshots.update(detector, params.snapshot_id, body),
      ),
  }),
  route({
    methods: ['DELETE'],
    path: SNAPSHOT,
    summary: 'Delete a snapshot other than the active one',
    handle: ({ params }, context) =>
      changed(params.id, context, (detector) => context.jobs.snapshots.delete(detector, params.snapshot_id)),
  }),
  route({
    methods: ['POST'],
    path: `${SNAPSHOT}/revert`,
    summary: 'Take the model back to a snapshot, or to `empty`',
    body: revertSchema,
    handle: ({ params, body }, context) =>
      changed(params.id, context, (detector) =>
        context.jobs.snapshots.revert(detector, params.snapshot_id, body.delete_intervening_results),
      ),
  }),
];
