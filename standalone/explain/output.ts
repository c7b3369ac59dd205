import { describeExplanation, describeLeftOut, describeWhere, formatShare } from '../../common/cause_wording';
import type { Explanation, IncidentCause } from '../../common/causes';
import { unitOf } from '../../common/feature_unit';
import { formatValue } from '../../common/units';
import { formatCount } from '../../common/wording';
import { jsonLine, printable, tableLines, type TableColumn } from '../terminal';
import type { FileExplanation } from './explain_file';

const LONGEST_PLACE = 200;
const LONGEST_SYMPTOM = 80;

/** A line for each cause, and no other. */
export function causeLines({ explanation: { causes, symptoms, share_of } }: FileExplanation): string[] {
  return causes.map((cause) => jsonLine({ ...cause, share_of, symptoms }));
}

export function causeTable({ feature, explanation: { causes } }: FileExplanation): Iterable<string> {
  const figure = (title: string, cell: (cause: IncidentCause) => string): TableColumn<IncidentCause> => ({
    title,
    cell,
    right: true,
  });
  const value = (number?: number): string =>
    number === undefined ? '' : formatValue(number, unitOf(feature));
  const values = [
    figure(feature.name, ({ actual }) => value(actual)),
    figure('usually', ({ usual }) => value(usual)),
  ];
  const columns: Array<TableColumn<IncidentCause>> = [
    { title: 'where', cell: ({ where }) => printable(describeWhere(where), LONGEST_PLACE) },
    figure('explains', ({ explains }) => formatShare(explains)),
    figure('share', ({ share }) => formatShare(share)),
    figure('usual share', ({ usual_share: usual }) => formatShare(usual)),
    ...(causes.some(({ actual, usual }) => (actual ?? usual) !== undefined) ? values : []),
  ];
  return causes.length > 0 ? tableLines(columns, causes) : [];
}

/** The answer in words, and what it rests on. */
export function notesOf({ explanation }: FileExplanation): string[] {
  const { fields, compared_with: periods, left_out: leftOut } = explanation;
  const searched = `Searched ${fields.join(', ')}, against ${formatCount(periods.length, 'normal period')}.`;
  return [
    describeExplanation(explanation),
    periods.length > 0 ? searched : '',
    describeLeftOut(leftOut),
  ].filter(Boolean);
}

/** What follows an anomaly's sentence in the table of `detect`. */
export function placeNote(explanation: Explanation | undefined): string {
  if (explanation?.verdict === 'spread_evenly') return '; spread evenly';
  if (explanation?.verdict !== 'located') return '';
  const places = explanation.causes.map(({ where }) => describeWhere(where)).join(', and to ');
  const [symptom] = explanation.symptoms;
  const seen = symptom ? `, with ${printable(`${symptom.field} ${symptom.value}`, LONGEST_SYMPTOM)}` : '';
  return `; traced to ${printable(places, LONGEST_PLACE)}${seen}`;
}
