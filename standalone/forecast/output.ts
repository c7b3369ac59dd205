import type { Crossing, Step } from '../../common/projection/projection';
import { formatValue } from '../../common/units';
import { timeText } from '../detect/output';
import { jsonLine, printable, tableLines, type TableColumn } from '../terminal';
import type { FileForecast, Forecasting } from './forecast_file';

interface Line {
  forecast: FileForecast;
  step: Step;
}

const LONGEST = { name: 40, sentence: 300 };
const DIGITS = 4;

/** A line for each series and step, with the names of OpenSearch's forecast results. */
export function* stepLines({ forecasts, detection: { config } }: Forecasting): Generator<string> {
  for (const { entity, feature, steps, crossing } of forecasts) {
    for (const [i, { time, value, lower, upper }] of steps.entries()) {
      yield jsonLine({
        entity,
        feature_id: feature.id,
        horizon_index: i + 1,
        forecast_data_start_time: time,
        forecast_data_end_time: steps.at(i + 1)?.time ?? time + config.interval_ms,
        forecast_value: value,
        forecast_lower_bound: lower,
        forecast_upper_bound: upper,
        crossing,
      });
    }
  }
}

function seriesColumns(forecasts: FileForecast[]): Array<TableColumn<Line>> {
  const fields = new Set(forecasts.flatMap(({ entity = [] }) => entity.map(({ name }) => name)));
  return [...fields].map((field) => ({
    title: printable(field, LONGEST.name),
    cell: ({ forecast }) =>
      printable(forecast.entity?.find(({ name }) => name === field)?.value ?? '', LONGEST.name),
  }));
}

const valueColumn = (title: string, valueOf: (line: Line) => number | undefined): TableColumn<Line> => ({
  title,
  right: true,
  cell: (line) => formatValue(valueOf(line) ?? NaN, line.forecast.unit, DIGITS),
});

function stepTable({ forecasts, detection }: Forecasting): Iterable<string> {
  const columns: Array<TableColumn<Line>> = [
    {
      title: `time (${detection.config.model.time_zone})`,
      cell: ({ step }) => timeText(detection, step.time),
    },
    ...seriesColumns(forecasts),
    { title: 'feature', cell: ({ forecast }) => printable(forecast.feature.name, LONGEST.name) },
    valueColumn('forecast', ({ step }) => step.value),
    valueColumn('lower', ({ step }) => step.lower),
    valueColumn('upper', ({ step }) => step.upper),
  ];
  return tableLines(
    columns,
    forecasts.flatMap((forecast) => forecast.steps.map((step) => ({ forecast, step }))),
  );
}

function limitTable({ forecasts, detection }: Forecasting): Iterable<string> {
  const when = (crossing?: Crossing): string =>
    crossing?.outlook === 'reached'
      ? 'now'
      : crossing?.expected === undefined
        ? ''
        : timeText(detection, crossing.expected);
  const columns: Array<TableColumn<Line>> = [
    {
      title: `reached (${detection.config.model.time_zone})`,
      cell: ({ forecast }) => when(forecast.crossing),
    },
    ...seriesColumns(forecasts),
    valueColumn('latest', ({ forecast }) => forecast.last),
    {
      title: 'outlook',
      cell: ({ forecast }) => printable(forecast.crossing?.sentence ?? '', LONGEST.sentence),
    },
  ];
  return tableLines(
    columns,
    forecasts.map((forecast) => ({ forecast, step: forecast.steps[0] })),
  );
}

/** A row for each step or, with a limit, for each series. */
export function forecastTable(forecasting: Forecasting): Iterable<string> {
  return (forecasting.forecasts[0].crossing ? limitTable : stepTable)(forecasting);
}
