import { randomBytes } from 'node:crypto';
import pLimit from 'p-limit';
import { isSparse } from '../../../common/app/analyses';
import type { Detector } from '../../../common/detector';
import { MINUTE, SECOND } from '../../../common/duration';
import { ConflictError, messageOf, UserError } from '../../../common/errors';
import type { ForecastRequest } from '../../../common/forecast_request';
import { crossingOf } from '../../../common/projection/crossing';
import { PROJECTION_LIMITS } from '../../../common/projection/projection';
import { formatWhole } from '../../../common/wording';
import type { Logger } from '../../host';
import { sameJson } from '../../store/same_json';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import type { JobHooks } from '../hooks';
import type { Control } from '../runs/control';
import { modelKey, sourceKey } from '../session/conditions';
import type { Seat, WorkerPool } from '../threads/worker_pool';
import type { ForecastOrder } from './detector_forecast';
import type { SeriesAnswer, SeriesQuestion } from './series_forecast';

const WEIGHT = 100;
const AT_ONCE = { series: 2, detectors: 2, ofOneDetector: 3 };
const MOST_WAITING = 24;
const MOST = { records: 2_000_000, kept: 100 };
const RENEWED_EVERY_MS = 10 * SECOND;
const ROUND_WAIT_MS = MINUTE;
const ABANDONED_AFTER_MS = MINUTE;

export const isUnderWay = ({ status }: ForecastRequest): boolean => ['scheduled', 'started'].includes(status);

function asItStands(request: ForecastRequest): ForecastRequest {
  if (!isUnderWay(request) || Date.now() - request.updated_at < ABANDONED_AFTER_MS) return request;
  return { ...request, status: 'failed', messages: ['Its instance has stopped; ask for another forecast.'] };
}

function requireModel({ name }: Detector, run: StoredRun | undefined): asserts run is StoredRun {
  const { leastValues } = PROJECTION_LIMITS;
  if (!run?.open) throw new ConflictError(`${name} is not open; open it first`);
  const { updates = 0, memory_status: status = 'ok' } = run.model ?? {};
  if (status !== 'ok')
    throw new UserError(`The memory status of ${name} is ${status}; raise its memory limit first`, 400);
  if (updates >= leastValues) return;
  throw new UserError(
    `A forecast needs ${leastValues} intervals with data, and ${name} has learned from ${updates}; give it more data first`,
    400,
  );
}

/** Forecasts on request, from a detector's stored results, and the upkeep of a forecaster's outlooks. */
export class Forecasts {
  private readonly limits = { series: pLimit(AT_ONCE.series), detectors: pLimit(AT_ONCE.detectors) };

  constructor(
    private readonly store: Store,
    private readonly pool: WorkerPool,
    private readonly control: Control,
    private readonly hooks: JobHooks,
    private readonly logger: Logger,
  ) {}

  async series(question: SeriesQuestion): Promise<SeriesAnswer> {
    this.requireRoom('series');
    return this.limits.series(() =>
      this.seated(({ call, ticket }) => call('forecastSeries', { ticket, question })),
    );
  }

  /** Begins a forecast of all of an open detector's series, from where its results end. */
  async request(detector: Detector, horizon: number, expiresInMs?: number): Promise<ForecastRequest> {
    const [run, earlier] = await Promise.all([this.store.runs.live(detector.id), this.list(detector.id)]);
    requireModel(detector, run);
    this.requireRoom('detectors');
    if (earlier.filter(isUnderWay).length >= AT_ONCE.ofOneDetector)
      throw new UserError(`${AT_ONCE.ofOneDetector} forecasts of ${detector.name} are under way; wait`, 429);
    if (earlier.length >= MOST.kept)
      throw new ConflictError(`${detector.name} has ${MOST.kept} forecasts; delete some first`);
    const series = run.model?.model_count ?? 1;
    if (series * horizon > MOST.records) {
      const size = `${formatWhole(series)} series of ${formatWhole(horizon)} steps`;
      throw new UserError(`${size} are over ${formatWhole(MOST.records)} results; look less far ahead`, 400);
    }
    const [now, from] = [Date.now(), run.cursor ?? 0];
    const request: ForecastRequest = {
      id: randomBytes(15).toString('base64url'),
      detector_id: detector.id,
      status: 'scheduled',
      progress: 0,
      messages: detector.analyses.flatMap((analysis, index) =>
        isSparse(analysis) ? [`Detector ${index} is left out: its function cannot be forecast.`] : [],
      ),
      from,
      until: from + horizon * detector.interval_ms,
      created_at: now,
      updated_at: now,
      expires_at: expiresInMs === undefined ? undefined : now + expiresInMs,
      records: 0,
      processing_ms: 0,
      memory_bytes: 0,
    };
    await this.store.requestedForecasts.create(request);
    this.carryOut({ detector, request, series, forgotten: run.forgotten }).catch((error) =>
      this.logger.warn(`Cannot record a forecast of ${detector.id}: ${messageOf(error)}`),
    );
    return request;
  }

  /** Oldest first. Without an id: those of all detectors. */
  async list(detectorId?: string): Promise<ForecastRequest[]> {
    return (await this.store.requestedForecasts.list(detectorId)).map(asItStands);
  }

  /** After a forecaster was edited: its outlooks follow a new limit at once, and go if they are of other series. */
  async revised(before: Detector, after: Detector): Promise<void> {
    const { outlooks } = this.store;
    const { limit } = after.forecast ?? {};
    if (modelKey(before) !== modelKey(after) || sourceKey(before) !== sourceKey(after))
      return outlooks.remove({ term: { detector_id: after.id } });
    if (sameJson(before.forecast, after.forecast)) return;
    // The answer shows that a round which began under the old limit has ended. A stopped forecaster gives none.
    const flush = { type: 'flush', options: {} } as const;
    await this.control.ask(after, flush, () => undefined, ROUND_WAIT_MS).catch(() => undefined);
    await outlooks.recross(
      after.id,
      ({ steps, last }) => limit && crossingOf(steps, after.interval_ms, limit, last),
    );
    await this.hooks.forecasted?.(after);
  }

  async forget(detector: Detector): Promise<void> {
    const { outlooks, requestedForecasts } = this.store;
    await requestedForecasts.delete(await requestedForecasts.list(detector.id));
    if (!detector.forecast) return;
    await outlooks.remove({ term: { detector_id: detector.id } });
    await this.hooks.forgotten?.(detector);
  }

  private async carryOut(order: ForecastOrder): Promise<void> {
    const { requestedForecasts: stored } = this.store;
    const { request } = order;
    const renewal = setInterval(() => void stored.update(request).catch(() => undefined), RENEWED_EVERY_MS);
    renewal.unref();
    const ending = await this.limits
      .detectors(async (): Promise<Partial<ForecastRequest>> => {
        const began = Date.now();
        if (!(await stored.update(request, { status: 'started' }))) return {};
        const outcome = await this.seated(({ call, ticket }) => call('forecastDetector', { ticket, order }));
        return {
          ...outcome,
          status: outcome.records > 0 ? 'finished' : 'failed',
          messages: [...request.messages, ...outcome.messages],
          progress: 1,
          processing_ms: Date.now() - began,
        };
      })
      .catch((error): Partial<ForecastRequest> => ({ status: 'failed', messages: [messageOf(error)] }))
      .finally(() => clearInterval(renewal));
    if (!(await stored.update(request, ending))) await stored.delete([request]);
  }

  private requireRoom(kind: keyof Forecasts['limits']): void {
    if (this.limits[kind].pendingCount >= MOST_WAITING)
      throw new UserError('Too many forecasts are being made; try again in a few seconds', 429);
  }

  private seated<T>(work: (seat: Seat) => Promise<T>): Promise<T> {
    const seat = this.pool.seat(() => this.store.cluster, WEIGHT);
    return work(seat).finally(seat.leave);
  }
}
