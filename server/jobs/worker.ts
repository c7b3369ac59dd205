import { parentPort, workerData } from 'node:worker_threads';
import type { Cluster } from '../../common/cluster';
import { obtain } from '../engine/entity';
import { Store } from '../store/store';
import { explainIncident } from './causes';
import { forecastDetector } from './forecasts/detector_forecast';
import { forecastSeries } from './forecasts/series_forecast';
import { PartitionSession } from './partitions/partition_session';
import { faultOf } from './runs/faults';
import { preview, scoreWindow } from './requests/preview';
import { Session } from './session/session';
import { rewrittenParts } from './snapshots/rewriting';
import { Channel } from './threads/channel';
import type { MainCalls, Ticket, WorkerCalls, WorkerSettings } from './threads/protocol';
import { relayedCluster } from './threads/relayed_cluster';

if (!parentPort) throw new Error('This file is the entry of a worker thread.');

const settings: WorkerSettings = workerData;
const sessions = new Map<Ticket, Session>();
const partitions = new Map<Ticket, PartitionSession>();

function sourceOf(ticket: Ticket): Cluster {
  return relayedCluster(channel, { ticket, to: 'source' });
}

function storeOf(ticket: Ticket): Store {
  return new Store(relayedCluster(channel, { ticket, to: 'store' }), settings.index_prefix);
}

function sessionOf(ticket: Ticket): Session {
  let session = sessions.get(ticket);
  if (!session) sessions.set(ticket, (session = new Session(storeOf(ticket), sourceOf(ticket), settings)));
  return session;
}

const calls: WorkerCalls = {
  step: (step) =>
    sessionOf(step.ticket)
      .step(step)
      .catch((error) => ({ fault: faultOf(error), stack: error?.stack })),
  partition: (step) => {
    const { ticket } = step;
    return obtain(partitions, ticket, () => new PartitionSession(storeOf(ticket), sourceOf(ticket))).step(
      step,
    );
  },
  end: async ({ ticket, run }) => {
    partitions.get(ticket)?.end();
    partitions.delete(ticket);
    const session = sessions.get(ticket);
    sessions.delete(ticket);
    await session?.end(run);
  },
  preview: (trial) => preview(sourceOf(trial.ticket), trial),
  explain: ({ ticket, config, question }) => explainIncident(sourceOf(ticket), config, question),
  upgrade: ({ ticket, snapshot, owner }) => rewrittenParts(storeOf(ticket), snapshot, owner),
  forecastSeries: ({ ticket, question }) => forecastSeries(storeOf(ticket), question),
  forecastDetector: ({ ticket, order }) => forecastDetector(storeOf(ticket), order),
  scoreWindow: (trial) => scoreWindow(sourceOf(trial.ticket), trial),
};

const channel: Channel<MainCalls> = new Channel<MainCalls>(parentPort, calls);
