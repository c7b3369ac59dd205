/** The engine's preview, reduced to what the wizard draws. */
import { CATEGORY_FIELD, enabledFeatures } from '../../../../common/analysis';
import { isSparse } from '../../../../common/app/analyses';
import type { FeaturePoint, Marker, Series } from '../../../../common/app/series';
import type { PreviewChart, PreviewIncident, WizardPreview } from '../../../../common/app/wizard';
import type { DetectorConfig } from '../../../../common/detector';
import { intervalStart } from '../../../../common/duration';
import { unitOf } from '../../../../common/feature_unit';
import type { Preview } from '../../../../common/preview';
import type { AnomalyRecord, FeatureData, SeriesResult } from '../../../../common/result';
import { plansOf } from '../../../engine/plan';
import { pastData } from '../../../source/advice/coverage';
import type { Context } from '../../context';

const POINTS = 500;
const CHARTS = 5;
const LISTED = 5;

type Anomalous = SeriesResult & { record: AnomalyRecord };

function groups<T, K>(items: T[], keyOf: (item: T) => K): Array<[K, T[]]> {
  const grouped = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!grouped.get(key)?.push(item)) grouped.set(key, [item]);
  }
  return [...grouped];
}

const anomalous = (results: SeriesResult[]): Anomalous[] =>
  results.filter((result): result is Anomalous => result.record !== undefined);
const worst = (results: Anomalous[]): Anomalous =>
  results.reduce((a, b) => (b.record.score > a.record.score ? b : a));
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function pointOf(time: number, data: FeatureData[]): FeaturePoint {
  const of = (
    key: 'data' | 'expected' | 'lower' | 'upper',
    reduce: (values: number[]) => number,
  ): number | undefined => {
    const values = data.flatMap((each) => each[key] ?? []);
    return values.length > 0 ? reduce(values) : undefined;
  };
  const values = data.map((each) => each.data);
  return {
    time,
    value: mean(values),
    min: Math.min(...values),
    max: Math.max(...values),
    expected: of('expected', mean),
    lower: of('lower', (all) => Math.min(...all)),
    upper: of('upper', (all) => Math.max(...all)),
  };
}

function seriesOf(config: DetectorConfig, { from, to }: Preview, results: SeriesResult[]): Series {
  const { interval_ms } = config;
  const analysis = config.analyses[results[0].analysis_index];
  const step_ms = Math.ceil((to - from) / interval_ms / POINTS) * interval_ms;
  const stepOf = ({ data_start_time }: SeriesResult): number => intervalStart(data_start_time, step_ms);
  const steps = groups(results, stepOf);
  const features = enabledFeatures(analysis).map(({ id, name, ...feature }) => ({
    id,
    name,
    unit: unitOf(feature),
    sparse: isSparse(analysis),
    points: steps.flatMap(([time, inStep]) => {
      const data = inStep.flatMap(({ feature_data }) =>
        feature_data.filter(({ feature_id }) => feature_id === id),
      );
      const imputed = inStep.every(({ feature_imputed }) =>
        feature_imputed?.some((each) => each.feature_id === id && each.imputed),
      );
      return data.length > 0 ? [{ ...pointOf(time, data), imputed }] : [];
    }),
  }));
  const markers = groups(anomalous(results), stepOf).map(([time, inStep]): Marker => {
    const { feature_id, score, actual, typical, sentence } = worst(inStep).record;
    return { time, feature_id, score, actual: actual[0], typical: typical[0], sentence };
  });
  return { from, to, interval_ms, step_ms, features, grades: [], markers };
}

/** The stream's volume, with every anomaly of a population or of rare values marked on it. */
function volumeOf(config: DetectorConfig, preview: Preview, results: SeriesResult[]): Series {
  const { from, to, buckets } = preview;
  const step_ms = Math.ceil((to - from) / config.interval_ms / POINTS) * config.interval_ms;
  const id = 'documents';
  const points = groups(buckets, ({ data_start_time }) => intervalStart(data_start_time, step_ms)).map(
    ([time, inStep]) =>
      pointOf(
        time,
        inStep.map(({ event_count }) => ({ feature_id: id, feature_name: id, data: event_count })),
      ),
  );
  const heights = new Map(points.map(({ time, max }) => [time, max]));
  const markers = groups(anomalous(results), ({ data_start_time }) =>
    intervalStart(data_start_time, step_ms),
  ).map(([time, inStep]): Marker => {
    const { score, sentence } = worst(inStep).record;
    const height = heights.get(time) ?? 0;
    return { time, feature_id: id, score, sentence, actual: height, typical: height };
  });
  return {
    from,
    to,
    interval_ms: config.interval_ms,
    step_ms,
    features: [{ id, name: 'Documents', points }],
    grades: [],
    markers,
  };
}

const isScored = ({ feature_data }: SeriesResult): boolean =>
  feature_data.some(({ expected }) => expected !== undefined);

/** A model that learns from every interval, or whose results are not at hand, has its warm-up counted from the first document. */
function scoredFrom(
  config: DetectorConfig,
  { from, to, results }: Preview,
  earliest: number,
): number | undefined {
  const starts = plansOf(config).map(({ index, warmUp, scoresSilence }) => {
    const own = results.filter(({ analysis_index }) => analysis_index === index);
    if (!scoresSilence && own.some(({ record }) => !record)) return own.find(isScored)?.data_start_time ?? to;
    return Math.max(from, intervalStart(earliest, config.interval_ms) + warmUp * config.interval_ms);
  });
  const last = Math.max(...starts);
  return last < to ? last : undefined;
}

function reducePreview(config: DetectorConfig, preview: Preview): WizardPreview {
  const { from, to, results, categories, series_count, sampled, warnings } = preview;
  const subjectOf = ({ entity = [] }: SeriesResult): Pick<PreviewChart, 'entity' | 'category'> => {
    const id = entity.find(({ name }) => name === CATEGORY_FIELD)?.value;
    return { entity, category: categories.find(({ category_id }) => String(category_id) === id) };
  };
  const incidents = groups(
    anomalous(results),
    ({ series_id, record }) => `${record.incident_start} ${series_id}`,
  )
    .map(([, own]): PreviewIncident => {
      const { score, sentence } = worst(own).record;
      return {
        start: own[0].data_start_time,
        end: own[own.length - 1].data_end_time,
        score,
        sentence,
        ...subjectOf(own[0]),
      };
    })
    .sort((a, b) => b.score - a.score);
  const peak = (own: SeriesResult[]): number =>
    own.reduce((most, { record }) => Math.max(most, record?.score ?? -1), -1);
  // The other series come with their anomalies only.
  const whole = groups(results, ({ series_id }) => series_id).filter(([, own]) =>
    own.some(({ record }) => !record),
  );
  const charts: PreviewChart[] = whole
    .sort(([, a], [, b]) => peak(b) - peak(a))
    .map(([series_id, own]) => ({ series_id, ...subjectOf(own[0]), series: seriesOf(config, preview, own) }));
  if (charts.length === 0 && preview.buckets.length > 0)
    charts.push({ series_id: '', entity: [], series: volumeOf(config, preview, results) });
  const notes = [...(sampled ? [sampled] : []), ...warnings];
  return {
    from,
    to,
    charts,
    incidents: incidents.slice(0, LISTED),
    incident_count: incidents.length,
    series_count,
    notes,
  };
}

/** The latest `intervals` that have data. */
export async function previewLatest(
  config: DetectorConfig,
  intervals: number,
  { caller, jobs }: Context,
): Promise<WizardPreview> {
  const now = Date.now();
  const { earliest = now, latest = now } = (await pastData(caller, config.source, now)) ?? {};
  const end = intervalStart(latest, config.interval_ms) + config.interval_ms;
  const to = latest > now ? end : Math.min(end, now);
  const preview = await jobs.preview(config, caller, {
    from: to - intervals * config.interval_ms,
    to,
    series: CHARTS,
  });
  return { ...reducePreview(config, preview), scored_from: scoredFrom(config, preview, earliest) };
}
