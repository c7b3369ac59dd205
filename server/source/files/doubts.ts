/** Settles how a column's numbers and dates are written, or says which option will. */
import { InputError } from '../../../common/errors';
import {
  DECIMAL_MARKS,
  type DateOrder,
  type DecimalMark,
  type FileOptions,
  type Note,
  type Say,
} from '../../../common/file_options';
import { asSentence, formatCount } from '../../../common/wording';
import { bestOf, type ColumnSurvey, type Sighting } from './column';
import type { Layout } from './layout';
import { readIn } from './quantities';
import { partsOf, TimeReader, type Assumption } from '../../../common/time/time_reader';
import { quote } from './wording';

export interface Context {
  columns: ColumnSurvey[];
  layout: Layout;
  options: FileOptions;
  note: Say;
}

const at = ({ line, value }: Sighting, { name }: ColumnSurvey): string =>
  `line ${line}: ${quote(value)} in ${quote(name)}`;

/** The way that the file's other columns show beyond doubt, if they agree. */
function shownElsewhere<Way>(fits: Way[][]): Way | undefined {
  const ways = new Set(fits.filter((each) => each.length === 1).flat());
  return ways.size === 1 ? [...ways][0] : undefined;
}

export function decimalOf(column: ColumnSurvey, { columns, layout, note }: Context): DecimalMark {
  const best = bestOf(column.numbers);
  const doubt = column.twoNumbers;
  if (best.length === 1 || !doubt) return best[0].way;
  const shown = shownElsewhere(
    columns.map(({ numbers }) => numbers.filter(({ misses }) => misses === 0).map(({ way }) => way)),
  );
  const written = String(doubt.value).includes(',') ? 'comma' : 'point';
  const { delimiter = ',' } = layout;
  if (shown) return shown;
  if (written === 'point' && delimiter === ',') return 'point';
  const usual = delimiter === ',' ? 'point' : delimiter === ';' && written === 'comma' ? 'comma' : undefined;
  // If every value has the mark, a wrong guess changes only their scale.
  const mark = usual ?? (column.some.bareIntegers ? undefined : written);
  const [point, comma] = DECIMAL_MARKS.map((each) => readIn(column.unit ?? '', doubt.value, each));
  if (!mark) {
    throw new InputError(
      'decimal',
      `${at(doubt, column)} may be ${point} or ${comma}; set \`decimal\` to point or comma`,
    );
  }
  const [taken, other, remedy] = mark === 'point' ? [point, comma, 'comma'] : [comma, point, 'point'];
  const text = `${at(doubt, column)} is read as ${taken}. If it means ${other}, set \`decimal\` to ${remedy}`;
  note({ option: 'decimal', text: asSentence(text) });
  return mark;
}

export function dateOrderOf(column: ColumnSurvey, { columns, options, note }: Context): DateOrder {
  const orders = bestOf(column.dates).map(({ way }) => way);
  const doubt = column.twoDates;
  if (orders.length === 1 || !doubt) return orders[0];
  const shown = shownElsewhere(
    columns.map(({ dates }) => dates.filter(({ misses }) => misses === 0).map(({ way }) => way)),
  );
  if (shown && orders.includes(shown)) return shown;
  const dayIn = (order: DateOrder): string | undefined => {
    const time = new TimeReader({ year: options.year }, order).read(doubt.value, partsOf(doubt.value));
    return time === undefined ? undefined : new Date(time).toISOString().slice(0, 10);
  };
  const { monthStarts } = column;
  const monthly = (['dmy', 'mdy'] as const).find((order) => orders.includes(order) && monthStarts[order]);
  if (monthly && monthStarts.years.size > 1) {
    const text = `${at(doubt, column)} is read as ${dayIn(monthly)}, which makes every date the first of a month. If that is wrong, set \`date_order\``;
    note({ option: 'date_order', text: asSentence(text) });
    return monthly;
  }
  if (orders.includes('dmy') && /^\d\d?\. ?\d\d?\. ?\d/.test(String(doubt.value))) {
    const text = `${at(doubt, column)} is read day first, as ${dayIn('dmy')}. If that is wrong, set \`date_order\``;
    note({ option: 'date_order', text: asSentence(text) });
    return 'dmy';
  }
  const choices = orders.map((order) => `${order} for ${dayIn(order) ?? 'neither'}`).join(' or ');
  throw new InputError('date_order', `${at(doubt, column)} is ambiguous; set \`date_order\` to ${choices}`);
}

const ASSUMPTIONS: Record<Assumption, (where: string, time: string) => Note> = {
  zone: () => ({
    option: 'time_zone',
    text: 'Times without a zone are read as UTC. If they are local, set `time_zone`.',
  }),
  year: (where, time) => ({
    option: 'year',
    text: asSentence(
      `${where} has no year, and is put in ${time.slice(0, 4)}. If that is wrong, set \`year\``,
    ),
  }),
  serial: (where, time) => ({
    option: 'time_format',
    text: asSentence(
      `${where} is read as a spreadsheet's date, ${time}. If it counts seconds, set \`time_format\` to epoch`,
    ),
  }),
  short_year: (where, time) => ({
    text: asSentence(`${where} is read as the month ${time.slice(0, 7)}. If it is a day, give it a year`),
  }),
  repeated_hour: (where) => ({
    option: 'time_zone',
    text: asSentence(
      `${where} came twice as clocks went back, and is read as the first. Times with offsets avoid this`,
    ),
  }),
};

export function noteMarkers(column: ColumnSurvey, { note }: Context): void {
  if (!column.firstMarker) return;
  const more = column.markers > 1 ? `, with ${formatCount(column.markers - 1, 'more such value')}` : '';
  note({ text: asSentence(`${at(column.firstMarker, column)} is read as missing${more}`) });
}

export function noteStrayWords(column: ColumnSurvey, { note }: Context): void {
  const [{ firstMiss, misses }] = bestOf(column.numbers);
  if (!firstMiss) return;
  const more = misses > 1 ? `, with ${formatCount(misses - 1, 'more such value')}` : '';
  note({
    text: asSentence(`${at(firstMiss, column)} is not a number like the others, and is left out${more}`),
  });
}

export function noteAssumptions(column: ColumnSurvey, { note }: Context): void {
  for (const [assumption, sighting] of column.assumptions) {
    note(ASSUMPTIONS[assumption](at(sighting, column), new Date(sighting.time).toISOString()));
  }
}
