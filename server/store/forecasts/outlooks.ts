import type { Hit } from '../../../common/cluster';
import type { FullOutlook, Outlook } from '../../../common/forecaster';
import type { JsonObject } from '../../../common/json';
import type { Crossing } from '../../../common/projection/projection';
import { bulkAmend, bulkWrite, fence, operation } from '../bulk';
import { seal, unseal, type Envelope } from '../formats';
import type { OwnedIndex } from '../owned_index';
import { all, refresh } from '../queries';

const PAGE = 500;
const RANKS: Array<Crossing['outlook']> = ['reached', 'expected', 'possible', 'clear'];
/** As `compareCrossings` sorts. */
const SOONEST_FIRST = ['rank', 'expected', 'earliest', 'detector_id', 'label', 'series_id'];

type Stored = Envelope & Pick<FullOutlook, 'steps'>;

export interface Ranking {
  count: number;
  outlooks: Outlook[];
}

export interface OutlookQuery {
  /** Forecasts that end by this time are left out. */
  now: number;
  /** A Lucene regular expression for the entity's values. */
  pattern?: string;
  /** Only those that are expected to reach their limit within this time of their start. */
  withinMs?: number;
  from?: number;
  size: number;
}

const idOf = (detectorId: string, seriesId: string): string => `${detectorId}:${seriesId}`;
const outlookIn = ({ _source }: Pick<Hit<Envelope>, '_source'>): Outlook => unseal('document', _source);

function documentOf({ steps, ...outlook }: FullOutlook, writtenAt: number): JsonObject {
  const { detector_id, series_id, from, until, entity, crossing } = outlook;
  const { expected, earliest } = crossing ?? {};
  return {
    ...{ detector_id, series_id, until, steps, expected, earliest },
    label: entity.map(({ value }) => value).join(' '),
    rank: crossing ? RANKS.indexOf(crossing.outlook) : RANKS.length,
    lead_ms: expected === undefined ? undefined : expected - from,
    execution_end_time: writtenAt,
    ...seal('document', outlook),
  };
}

function filterOf(detectorIds: string[], { now, pattern, withinMs }: OutlookQuery): JsonObject {
  return all(
    { terms: { detector_id: detectorIds } },
    { range: { until: { gt: now } } },
    pattern === undefined ? undefined : { regexp: { label: pattern } },
    withinMs === undefined ? undefined : { range: { lead_ms: { lte: withinMs } } },
  );
}

/** The latest forecast of each series of each forecaster. */
export class Outlooks {
  constructor(private readonly index: OwnedIndex) {}

  /** What was written under a later `token` stays. */
  put(outlooks: FullOutlook[], token: number): Promise<void> {
    const operations = outlooks.map((each) =>
      operation(
        'index',
        { _id: idOf(each.detector_id, each.series_id), ...fence(token) },
        documentOf(each, Date.now()),
      ),
    );
    return bulkWrite(this.index, operations, { refresh: true });
  }

  async get(detectorId: string, seriesId: string): Promise<FullOutlook | undefined> {
    const stored = await this.index.get<Stored>(idOf(detectorId, seriesId));
    return stored && { ...outlookIn({ _source: stored.value }), steps: stored.value.steps };
  }

  /** Soonest to its limit first. */
  async ranking(detectorIds: string[], query: OutlookQuery): Promise<Ranking> {
    const { hits } = await this.index.search<Envelope>({
      from: query.from,
      size: query.size,
      track_total_hits: true,
      _source: ['driftwood'],
      query: filterOf(detectorIds, query),
      sort: SOONEST_FIRST,
    });
    return { count: hits.total?.value ?? 0, outlooks: hits.hits.map(outlookIn) };
  }

  /** The same for each forecaster apart, by its id. */
  async rankings(detectorIds: string[], query: OutlookQuery): Promise<Map<string, Ranking>> {
    type Group = { key: string; doc_count: number; top: { hits: { hits: Array<Hit<Envelope>> } } };
    const top = { top_hits: { size: query.size, _source: ['driftwood'], sort: SOONEST_FIRST } };
    const terms = { field: 'detector_id', size: Math.max(1, detectorIds.length) };
    const { aggregations } = await this.index.search<never, { each: { buckets: Group[] } }>({
      size: 0,
      query: filterOf(detectorIds, query),
      aggs: { each: { terms, aggs: { top } } },
    });
    return new Map(
      aggregations?.each.buckets.map(({ key, doc_count, top: { hits } }) => [
        key,
        { count: doc_count, outlooks: hits.hits.map(outlookIn) },
      ]),
    );
  }

  /** Gives each of a forecaster's outlooks another crossing. One that a run has replaced meanwhile stays. */
  async recross(detectorId: string, cross: (outlook: FullOutlook) => Crossing | undefined): Promise<void> {
    type Read = Hit<Stored & { execution_end_time: number }>;
    const query = { term: { detector_id: detectorId } };
    for (let page: Read[] = [], more = true; more; more = page.length === PAGE) {
      const body = { size: PAGE, query, sort: ['series_id'], search_after: page.at(-1)?.sort };
      page = (await this.index.search<Read['_source']>({ ...body, seq_no_primary_term: true })).hits.hits;
      const operations = page.map((hit) => {
        const outlook = { ...outlookIn(hit), steps: hit._source.steps };
        return operation(
          'index',
          { _id: hit._id, if_seq_no: hit._seq_no, if_primary_term: hit._primary_term },
          documentOf({ ...outlook, crossing: cross(outlook) }, hit._source.execution_end_time),
        );
      });
      await bulkAmend(this.index.cluster, this.index.alias, operations);
    }
    await refresh(this.index.cluster, [this.index.alias]);
  }

  async remove(query: JsonObject): Promise<void> {
    await this.index.deleteByQuery(query);
  }
}
