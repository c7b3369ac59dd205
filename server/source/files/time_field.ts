import { InputError } from '../../../common/errors';
import { bestOf, type ColumnSurvey } from './column';
import type { Context } from './doubts';
import { columnNamed, timeLikeness } from './names';
import { listed, quote } from './wording';

/** The column of each row's time, and the one with its time of day where the first holds only days. */
export interface TimeColumns {
  time: ColumnSurvey;
  clock?: ColumnSurvey;
}

/** 0 for a column that cannot be the time. Any number reads as a time, so numbers need their name or size. */
function merit(column: ColumnSurvey, rows: number): number {
  if (!bestOf(column.dates)[0].fitsMost) return 0;
  const likeness = timeLikeness(column.name);
  const isNumeric = bestOf(column.numbers)[0].fitsMost;
  const packed = /^(?:1[789]|2[01])\d\d(?:\d\d){0,5}$/.test(String(column.first?.value));
  const datelike =
    !isNumeric ||
    column.holdsEpochs ||
    (likeness > 0 && ((packed && bestOf(column.dates)[0].misses === 0) || column.assumptions.has('serial')));
  if (!datelike) return likeness === 2 ? 1 : 0;
  return (
    2 +
    2 * likeness +
    Number(!isNumeric) +
    Number(!column.all.days || isNumeric) * 2.5 +
    (column.count > rows / 2 ? 8 : 0)
  );
}

function inferred({ columns, note }: Context, rows: number): ColumnSurvey {
  const [best, second] = columns
    .filter((column) => merit(column, rows) > 0)
    .sort((a, b) => merit(b, rows) - merit(a, rows));
  if (!best) {
    const named = columns.find(({ name, first }) => first && timeLikeness(name) === 2);
    if (named) return named;
    const names = listed(columns.map(({ name }) => name));
    throw new InputError(
      'time_field',
      `none of the columns ${names} holds times; name one with \`time_field\`, and give its pattern with \`time_format\``,
    );
  }
  if (merit(best, rows) === 1) {
    const text = `The numbers in ${quote(best.name)} are read as seconds since 1970. If that is wrong, set \`time_format\` or \`time_field\`.`;
    note({ option: 'time_format', text });
  } else if (
    second &&
    merit(second, rows) > 1 &&
    (timeLikeness(best.name) < 2 || timeLikeness(second.name) === 2)
  ) {
    const text = `The time is taken from ${quote(best.name)}, though ${quote(second.name)} holds times too. To change that, set \`time_field\`.`;
    note({ option: 'time_field', text });
  }
  return best;
}

export function timeColumnsOf(context: Context, rows: number): TimeColumns {
  const { columns, options, layout } = context;
  const usual = columns.find(({ name, count }) => name === layout.timeField && count > 0)?.name;
  const given = layout.format === 'log' ? layout.names[0] : (options.time_field ?? usual);
  const chosen = given === undefined ? inferred(context, rows) : columnNamed(columns, given, 'time_field');
  const isClock = (column: ColumnSurvey): boolean => column.count > 0 && column.all.timesOfDay;
  const isDay = (column: ColumnSurvey): boolean =>
    column.all.days && bestOf(column.dates)[0].fitsMost && !bestOf(column.numbers)[0].fitsMost;
  const day = isClock(chosen) ? columns.find(isDay) : isDay(chosen) ? chosen : undefined;
  const clock = isClock(chosen)
    ? chosen
    : (columns.find((column) => isClock(column) && timeLikeness(column.name) > 0) ??
      columns[columns.indexOf(chosen) + 1]);
  if (!day || !clock || !isClock(clock) || options.time_format) return { time: chosen };
  context.note({
    text: `The time is the day in ${quote(day.name)} with the time of day in ${quote(clock.name)}.`,
  });
  return { time: day, clock };
}
