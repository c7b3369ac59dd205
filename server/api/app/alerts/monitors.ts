/** Monitors of OpenSearch's Alerting plugin, read and made as the caller. */
import type { Monitor, Monitors } from '../../../../common/alerts';
import { hasStatus, type SearchReply } from '../../../../common/cluster';
import type { Detector } from '../../../../common/detector';
import { MINUTE } from '../../../../common/duration';
import { ForbiddenError, UserError } from '../../../../common/errors';
import type { JsonObject } from '../../../../common/json';
import { floorOf, type Severity } from '../../../../common/result';
import { isUnknownRoute } from '../../../jobs/identity';
import { IS_INTERIM } from '../../../store/queries';
import { searchRefusal } from '../../access/probes';
import type { Context } from '../../context';

const MONITORS = '/_plugins/_alerting/monitors';
/** The plugin's default limit. */
const MOST_MONITORS = 1000;
const LEVELS: Record<Severity, string> = { critical: '1', major: '2', minor: '3', warning: '4', low: '5' };

interface StoredMonitor {
  name?: string;
  enabled?: boolean;
  inputs?: unknown;
}

function aliasOf(detector: Detector, { store }: Context): string {
  return store.results.familiesOf(detector).series.alias;
}

/** Those whose query names one of the detectors and its result index, whoever made them. */
export async function monitorsOf(detectors: Detector[], context: Context): Promise<Monitors> {
  let reply: SearchReply<StoredMonitor & { monitor?: StoredMonitor }>;
  try {
    const body = { size: MOST_MONITORS, query: { match_all: {} } };
    reply = await context.caller.request({ method: 'POST', path: `${MONITORS}/_search`, body });
  } catch (error) {
    // The plugin makes its index with the first monitor.
    if (hasStatus(error, 404)) return { available: true, monitors: [] };
    if (isUnknownRoute(error) || hasStatus(error, 403)) return { available: false, monitors: [] };
    throw error;
  }
  const monitors = reply.hits.hits.flatMap(({ _id: id, _source }): Monitor[] => {
    const { name = id, enabled = false, inputs = [] } = _source.monitor ?? _source;
    const text = JSON.stringify(inputs);
    return detectors
      .filter(
        (detector) => text.includes(`"${detector.id}"`) && text.includes(`"${aliasOf(detector, context)}`),
      )
      .map((detector) => ({ id, name, enabled, detector_id: detector.id }));
  });
  return { available: true, monitors };
}

function monitorFor(detector: Detector, index: string, severity: Severity): JsonObject {
  const { interval_ms, frequency_ms = 0, delay_ms, latency_ms } = detector;
  const minutes = (ms: number): number => Math.ceil(ms / MINUTE);
  const period = Math.min(minutes(interval_ms), 10);
  const lately = (field: string, span: number): JsonObject => ({
    range: { [field]: { gte: `{{period_end}}||-${span}m`, format: 'epoch_millis' } },
  });
  const filter = [
    { term: { detector_id: detector.id } },
    { range: { 'record.score': { gte: floorOf(severity) } } },
    // A minute more than the period, for results that were written just before the last run but not yet searchable.
    lately('execution_end_time', period + 1),
    // Training writes the anomalies of old intervals.
    lately(
      'data_end_time',
      period + 1 + minutes(delay_ms + latency_ms + Math.max(interval_ms, frequency_ms)),
    ),
  ];
  const must_not = [{ exists: { field: 'task_id' } }, IS_INTERIM];
  const query = { size: 10, sort: [{ 'record.score': 'desc' }], query: { bool: { filter, must_not } } };
  const condition = { script: { lang: 'painless', source: 'ctx.results[0].hits.total.value > 0' } };
  return {
    type: 'monitor',
    monitor_type: 'query_level_monitor',
    name: `Driftwood ${detector.name}`,
    enabled: true,
    schedule: { period: { interval: period, unit: 'MINUTES' } },
    inputs: [{ search: { indices: [index], query } }],
    triggers: [{ name: `Anomaly, ${severity} or worse`, severity: LEVELS[severity], condition, actions: [] }],
  };
}

export async function createMonitor(
  detector: Detector,
  severity: Severity,
  context: Context,
): Promise<Monitor> {
  if (detector.forecast) throw new UserError('A forecaster has no anomalies to monitor; use a webhook.', 400);
  const { caller, guard, store } = context;
  const index = aliasOf(detector, context);
  const refusal = guard && (await searchRefusal(caller, { indices: [index] }));
  if (refusal) {
    throw new ForbiddenError(
      `A monitor reads ${index} with your rights: ${refusal}. Use a detector with a custom result index, or a webhook.`,
    );
  }
  // The plugin refuses a monitor on an index that is not there.
  await store.results.familiesOf(detector).series.newest();
  const body = monitorFor(detector, index, severity);
  const { _id } = await caller
    .request<{ _id: string }>({ method: 'POST', path: MONITORS, body })
    .catch((error) => {
      throw isUnknownRoute(error)
        ? new UserError('The cluster has no Alerting plugin; use a webhook.', 400)
        : error;
    });
  return { id: _id, name: String(body.name), enabled: true, detector_id: detector.id };
}
