import { DAY } from '../../common/duration';
import { InputError } from '../../common/errors';
import { unitOf } from '../../common/feature_unit';
import type { Say } from '../../common/file_options';
import { inWords } from '../../common/planner/drafts';
import { compareCrossings, crossingOf } from '../../common/projection/crossing';
import type { Crossing, Step } from '../../common/projection/projection';
import { describeCrossing } from '../../common/projection/wording';
import { parse } from '../../common/validation';
import { formatCount } from '../../common/wording';
import { clamp } from '../../server/engine/arithmetic';
import { lastValueOf } from '../../server/engine/projection/history';
import { project } from '../../server/engine/projection/project';
import type { FileInput } from '../../server/source/files/decode';
import { detectFile, type Detection, type Watchers } from '../detect/detect_file';
import type { DetectInput } from '../detect/options';
import { intervalText } from '../detect/timing';
import { seriesIn, type FileSeries } from './histories';
import { forecastOptionsSchema, horizonOf, limitOf, type ForecastOptions } from './options';

export interface FileForecast extends Omit<FileSeries, 'history'> {
  unit?: string;
  last?: number;
  steps: Step[];
  crossing?: Crossing & { sentence: string };
}

export interface Forecasting {
  detection: Detection;
  /** With a limit, the soonest to reach it come first. */
  forecasts: FileForecast[];
  /** What was forecast, and what was not. */
  summary: string[];
}

/** Without a horizon: at least this many intervals, and with a limit at most that many. */
const HORIZON = { least: 24, most: 2000 };

/** A day, or for a limit as far as the file allows: a third of its length. */
function usualHorizon(length: number, intervalMs: number, hasLimit: boolean): number {
  const wanted = hasLimit ? HORIZON.most : clamp(Math.ceil(DAY / intervalMs), HORIZON.least, HORIZON.most);
  return Math.min(wanted, Math.ceil(length / 3));
}

const nameOf = ({ feature, entity }: FileSeries): string =>
  entity ? `${feature.name} on ${entity.map(({ value }) => value).join(', ')}` : feature.name;

function forecastOf(
  series: FileSeries,
  found: Step[],
  detection: Detection,
  options: ForecastOptions,
): FileForecast {
  const { history, ...rest } = series;
  const { periods, config } = detection;
  const steps = periods ? found.map((step) => ({ ...step, time: periods.toTime(step.time) })) : found;
  const [unit, last] = [unitOf(series.feature), lastValueOf(history)];
  const limit = limitOf(options, unit);
  if (!limit) return { ...rest, unit, last, steps };
  const crossing = crossingOf(steps, history.intervalMs, limit, last);
  const subject = {
    name: nameOf(series),
    unit,
    intervalMs: history.intervalMs,
    timeZone: config.model.time_zone,
  };
  return {
    ...rest,
    unit,
    last,
    steps,
    crossing: { ...crossing, sentence: describeCrossing(crossing, limit, subject) },
  };
}

function checkSeries(series: FileSeries[], { limit }: ForecastOptions): void {
  if (series.length === 0)
    throw new InputError('file', 'has no series of numbers to forecast; name one with `feature`');
  const features = [...new Set(series.map(({ feature }) => feature.id))];
  if (limit === undefined || features.length === 1) return;
  throw new InputError(
    'limit',
    `is for one feature, and there are ${inWords(features, 4)}; choose one with \`feature\``,
  );
}

/** All that `driftwood forecast` does but print. The file is read and planned as by `detect`. */
export async function forecastFile(
  input: FileInput,
  { horizon: givenHorizon, limit, below, ...given }: DetectInput & ForecastOptions = {},
  say: Say = () => {},
  { progress }: Pick<Watchers, 'progress'> = {},
): Promise<Forecasting> {
  const options = parse(forecastOptionsSchema, { horizon: givenHorizon, limit, below });
  // A forecast has no warm-up to speak of.
  const sayOwn: Say = (note) => note.option !== 'warm_up' && say(note);
  const detection = await detectFile(input, { ...given, all: true }, sayOwn, { progress });
  const all = seriesIn(detection);
  checkSeries(all, options);
  const { values, intervalMs } = all[0].history;
  const horizon = options.horizon
    ? horizonOf(options.horizon, intervalMs)
    : usualHorizon(values.length, intervalMs, limit !== undefined);
  const forecasts: FileForecast[] = [];
  const refused: Array<{ name: string; refusal: string }> = [];
  for (const [done, series] of all.entries()) {
    progress?.('Forecasting', done, all.length);
    const { steps, refusal } = project(series.history, horizon);
    if (steps) forecasts.push(forecastOf(series, steps, detection, options));
    else refused.push({ name: nameOf(series), refusal });
  }
  if (forecasts.length === 0) throw new InputError('file', `has no forecast. ${refused[0].refusal}`);
  const summary = [
    `Forecast ${formatCount(forecasts.length, 'series', 'series')} for ${formatCount(horizon, 'interval')} of ${intervalText(detection)}, with 95% bounds.${options.horizon ? '' : ' To choose, set `horizon`.'}`,
  ];
  if (refused.length > 0) {
    const names = refused.map(({ name }) => name);
    summary.push(
      `Not forecast: ${inWords(names, 4)}. ${names.length > 1 ? `For ${names[0]}: ` : ''}${refused[0].refusal}`,
    );
  }
  if (detection.stats.memory_status === 'hard_limit') {
    summary.push('Some entities were left out, as there were too many to model. Split the file.');
  }
  return {
    detection,
    forecasts: forecasts.sort((a, b) => compareCrossings(a.crossing, b.crossing)),
    summary,
  };
}
