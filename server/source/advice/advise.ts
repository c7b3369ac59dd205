/** Why a detector would be short of data, and what to change. */
import type { Advice, DataRange, TimeRange } from '../../../common/advice';
import { isZeroWhenEmpty } from '../../../common/aggregation';
import { enabledFeatures } from '../../../common/analysis';
import { isSparse } from '../../../common/app/analyses';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { describeDuration } from '../../../common/duration';
import { asSentence, formatCount, formatWhole } from '../../../common/wording';
import {
  coverageOf,
  FEWEST_INTERVALS,
  fittingInterval,
  narrow,
  neededShare,
  pastData,
  type Selection,
} from './coverage';
import { featuresOf } from '../needs';
import { Searcher } from '../searcher';
import { dataRange } from './probes';
import { delayFor, hasEnded } from './suggest';

/** One step from all the documents down to a feature's values. */
interface Stage extends Pick<Advice, 'cause' | 'field' | 'feature'> {
  selection: Selection;
  share: number;
  /** Completes "Only 3 of the last 40 intervals have ...". */
  what: string;
  remedy: string;
}

async function* stagesOf(cluster: Cluster, config: DetectorConfig, data: DataRange): AsyncGenerator<Stage> {
  const { source } = config;
  const share = neededShare(featuresOf(config), config);
  const all = (query?: typeof source.query): Selection => ({
    searcher: new Searcher(cluster, { ...source, query }),
    filters: [],
  });
  yield {
    cause: 'data',
    field: 'source.indices',
    selection: all(),
    share,
    what: 'documents',
    remedy: 'wait for more data',
  };
  if (source.query) {
    yield {
      cause: 'filter',
      field: 'source.query',
      selection: all(source.query),
      share,
      what: 'documents that pass the filter',
      remedy: 'widen the filter',
    };
  }
  for (const [a, analysis] of config.analyses.entries()) {
    const { entity, features } = await narrow(cluster, config, analysis, data);
    if (entity) {
      yield {
        cause: 'category',
        field: `analyses.${a}.${analysis.partition.length > 0 ? 'partition' : 'by'}`,
        selection: entity,
        share: neededShare(enabledFeatures(analysis), config),
        what: `documents for a typical value of ${entity.fields.join(' and ')}`,
        remedy: 'split on a field that the documents have, with fewer values',
      };
    }
    for (const selection of features) {
      const { of } = selection;
      yield {
        cause: 'feature',
        field: `analyses.${a}.features.${analysis.features.indexOf(of)}`,
        feature: of.name,
        selection,
        share: isZeroWhenEmpty(of) ? 0 : neededShare([of], config),
        what: `a value for the feature ${of.name}`,
        remedy: 'choose a field that more documents have',
      };
    }
  }
}

async function adviceAt(
  { selection, share, what, remedy, ...blame }: Stage,
  config: DetectorConfig,
  data: DataRange,
): Promise<Advice | undefined> {
  const { filled, total } = await coverageOf(selection, data, config.interval_ms);
  const fewest = share === 0 ? 1 : Math.min(FEWEST_INTERVALS, config.model.warm_up);
  if (filled >= fewest && filled >= share * total) return undefined;
  const length = describeDuration(config.interval_ms);
  const finding =
    filled === 0
      ? `No recent interval has ${what}.`
      : filled < share * total
        ? `Only ${filled} of the last ${total} intervals of ${length} have ${what}.`
        : `Only ${filled} interval${filled === 1 ? '' : 's'} of ${length} ${filled === 1 ? 'has' : 'have'} ${what}, and a model needs ${config.model.warm_up} before it scores.`;
  // Where the data is dense but short, a shorter interval may help.
  const fitting =
    filled === 0
      ? undefined
      : await fittingInterval(selection, data, filled < share * total ? config.interval_ms : 0);
  if (fitting === undefined) return { ...blame, message: `${finding} ${asSentence(remedy)}` };
  const change = `Set the interval to ${describeDuration(fitting)}`;
  if (blame.cause === 'data')
    return {
      cause: 'interval',
      field: 'interval_ms',
      interval_ms: fitting,
      message: `${finding} ${change}.`,
    };
  return { ...blame, interval_ms: fitting, message: `${finding} ${change}, or ${remedy}.` };
}

function delayAdvice(
  { interval_ms: intervalMs, delay_ms: delayMs }: DetectorConfig,
  data: DataRange,
  now: number,
): Advice[] {
  const lag = now - data.latest;
  // Up to an interval, or the usual gap between documents, the newest one is old without being late.
  if (lag <= delayMs + Math.max(intervalMs, (data.latest - data.earliest) / data.documents)) return [];
  const finding = `The newest document is ${describeDuration(lag)} old`;
  if (hasEnded(lag, intervalMs)) {
    const message = `${finding}, so real time has nothing to score. Check that data still arrives, or run a historical analysis.`;
    return [{ cause: 'delay', field: 'delay_ms', message }];
  }
  const delay = delayFor(lag);
  const message = `${finding}, so intervals are read before their data arrives. Set the delay to ${describeDuration(delay)}, or check that data still arrives.`;
  return [{ cause: 'delay', field: 'delay_ms', delay_ms: delay, message }];
}

/** The first of raw data, filter, category and feature that leaves too little, then a delay that is too short. */
export async function adviseModel(cluster: Cluster, config: DetectorConfig, now: number): Promise<Advice[]> {
  const { source } = config;
  const data = await pastData(cluster, { ...source, query: undefined }, now);
  if (!data) {
    const message = `No document in ${source.indices.join(',')} has the time field ${source.time_field}. Index some, or correct the indices or the time field.`;
    return [{ cause: 'data', field: 'source.indices', message }];
  }
  for await (const stage of stagesOf(cluster, config, data)) {
    const advice = await adviceAt(stage, config, data);
    if (advice) return [advice, ...delayAdvice(config, data, now)];
  }
  const filtered = source.query && (await pastData(cluster, source, now));
  return delayAdvice(config, filtered ?? data, now);
}

/** As `adviseModel`, for a past period. No more data will come, so all of it is looked at, and its length too. */
export async function advisePeriod(
  cluster: Cluster,
  config: DetectorConfig,
  period: Partial<TimeRange>,
): Promise<Advice[]> {
  const { source, interval_ms: intervalMs, model } = config;
  const found = await dataRange(cluster, { ...source, query: undefined }, period);
  if (!found)
    return [
      { cause: 'data', field: 'source.indices', message: 'The period holds no document. Choose another.' },
    ];
  const data = { ...found, whole: true };
  const length = describeDuration(intervalMs);
  // A model also learns from what precedes the period.
  const lead = { start: data.earliest - model.warm_up * intervalMs, end: data.latest + 1 };
  const first = (await dataRange(cluster, source, lead))?.earliest ?? data.earliest;
  const count = Math.floor(data.latest / intervalMs) - Math.floor(first / intervalMs) + 1;
  if (count <= model.warm_up && !config.analyses.every(isSparse)) {
    const message = `The data spans ${formatCount(count, 'interval')} of ${length}, and a model needs ${model.warm_up} before it scores, so nothing would be scored. Shorten the interval or the warm-up.`;
    return [{ cause: 'interval', field: 'interval_ms', message }];
  }
  for await (const { selection, share, what, remedy, ...blame } of stagesOf(cluster, config, data)) {
    const { filled, total } = await coverageOf(selection, data, intervalMs);
    if (filled > 0 && filled >= share * total) continue;
    if (filled === 0)
      return [{ ...blame, message: `No interval of the period has ${what}. ${asSentence(remedy)}` }];
    const fitting = await fittingInterval(selection, data, intervalMs, share);
    const change = fitting ? `Set the interval to ${describeDuration(fitting)}` : 'Lengthen the interval';
    const message = `Only ${formatWhole(filled)} of ${formatCount(total, 'interval')} of ${length} have ${what}. ${change}`;
    return blame.cause === 'data'
      ? [{ cause: 'interval', field: 'interval_ms', interval_ms: fitting, message: `${message}.` }]
      : [{ ...blame, interval_ms: fitting, message: `${message}, or ${remedy}.` }];
  }
  return [];
}
