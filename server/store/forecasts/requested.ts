import type { ForecastRequest, Prediction } from '../../../common/forecast_request';
import type { JsonObject } from '../../../common/json';
import { bulkWrite, operation } from '../bulk';
import type { Collection } from '../collection';
import type { OwnedIndex } from '../owned_index';
import { all, refresh } from '../queries';

const keyOf = ({ detector_id, id }: Pick<ForecastRequest, 'detector_id' | 'id'>): string =>
  `${detector_id}:${id}`;

export class RequestedForecasts {
  constructor(
    private readonly requests: Collection<ForecastRequest>,
    private readonly predictions: OwnedIndex,
  ) {}

  /** Oldest first. Without an id: those of all detectors. */
  async list(detectorId?: string): Promise<ForecastRequest[]> {
    const requests = await this.requests.list(detectorId && `${detectorId}:`);
    return requests.sort((a, b) => a.created_at - b.created_at);
  }

  create(request: ForecastRequest): Promise<void> {
    return this.requests.put(keyOf(request), request);
  }

  /** False if it has been deleted. */
  async update(request: ForecastRequest, change: Partial<ForecastRequest> = {}): Promise<boolean> {
    const updated = await this.requests.update(
      keyOf(request),
      (current) => current && { ...current, ...change, updated_at: Date.now() },
    );
    return updated !== undefined;
  }

  write(predictions: Prediction[]): Promise<void> {
    const operations = predictions.map((each) => {
      const _id = [each.forecast_id, each.series_id, each.feature_id, each.time].join(':');
      return operation('index', { _id }, each);
    });
    return bulkWrite(this.predictions, operations);
  }

  refresh(): Promise<void> {
    return refresh(this.predictions.cluster, [this.predictions.alias]);
  }

  async read(
    { id }: ForecastRequest,
    filter: JsonObject,
    page: { from: number; size: number },
  ): Promise<{ count: number; predictions: Prediction[] }> {
    const { hits } = await this.predictions.search<Prediction>({
      ...page,
      track_total_hits: true,
      query: all({ term: { forecast_id: id } }, filter),
      sort: ['time', 'analysis_index', 'series_id', 'feature_id'],
    });
    return { count: hits.total?.value ?? 0, predictions: hits.hits.map((hit) => hit._source) };
  }

  /** The steps go first, so that none is left without a request that leads to it. */
  async delete(requests: ForecastRequest[]): Promise<void> {
    if (requests.length === 0) return;
    await this.predictions.deleteByQuery({ terms: { forecast_id: requests.map(({ id }) => id) } });
    await this.requests.deleteAll(requests.map(keyOf));
  }
}
