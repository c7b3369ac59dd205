/** A message in words, which all formats share. */
import { describeCause, describeSymptom } from '../../../common/cause_wording';
import { severityOf } from '../../../common/result';
import { capitalized, formatCount, formatWhole } from '../../../common/wording';
import { describeAnomaly } from '../../engine/incidents/grouping/summary';
import type { Reason } from './announcing';
import type { Incident, IncidentMessage, Message, Nearing, Notice } from './outbox';

const LINES = 10;

const REASONS: Record<Reason, string> = {
  growth: 'It has grown.',
  new_feature: 'Another feature is affected.',
  new_direction: 'It has turned the other way.',
  severity: 'A more severe anomaly has joined it.',
  spread: 'It has spread.',
  removed: 'Its results were deleted.',
};

/** The detector whose outbox a message is in. */
export interface Subject {
  id: string;
  name: string;
  /** Of the times of day in sentences. */
  time_zone: string;
  /** The detector's page. */
  link: string;
  routing_key?: string;
}

export interface Wording {
  title: string;
  lines: string[];
  /** Where it goes on. */
  link: string;
  /** Our own words, to stand beside the link. */
  note?: string;
}

export const iso = (time: number): string => new Date(time).toISOString();
const utc = (time: number): string => `${iso(time).slice(0, 19).replace('T', ' ').replace(/:00$/, '')} UTC`;
const severity = ({ score }: { score: number }): string => capitalized(severityOf(score));
const appOf = ({ link }: Subject): string => link.replace(/\/detectors\/[^/]*$/, '');

/** One line of at most so many characters. */
export function shortened(text: string, longest: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, ' ')];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : characters.join('');
}

export function linkTo({ id, detector_id }: Incident, subject: Subject): string {
  const page = detector_id ? `${appOf(subject)}/detectors/${encodeURIComponent(detector_id)}` : subject.link;
  return `${page}?anomaly=${encodeURIComponent(id)}`;
}

function pageOf({ id }: Notice, subject: Subject): string {
  return `${appOf(subject)}/incidents/${encodeURIComponent(id)}`;
}

/** An incident for programs. */
export function describeNotice(notice: Notice, { event }: Message, subject: Subject): object {
  const { id, start, end, score, ...rest } = notice;
  const state = event === 'closed' ? 'closed' : 'open';
  const times = { start: iso(start), end: end === undefined ? undefined : iso(end) };
  return { id, state, ...times, severity: severityOf(score), score, ...rest, link: pageOf(notice, subject) };
}

function zoned(sentence: string, { time_zone }: Subject): string {
  return /\bat \d\d:\d\d\b/.test(sentence) ? `${sentence} (${time_zone} time)` : sentence;
}

function listWording(lines: string[], count: number): string[] {
  const shown = lines.slice(0, LINES);
  return count > shown.length ? [...shown, `and ${formatWhole(count - shown.length)} more`] : shown;
}

/** Of a message that names anomalies alone, as those of format 1 do. */
function anomalyWording({ incidents, count }: IncidentMessage, subject: Subject): Wording {
  const [worst] = incidents;
  const sentenceOf = (anomaly: Incident): string => zoned(describeAnomaly(anomaly, anomaly), subject);
  if (count === 1) {
    return {
      title: `${severity(worst)} anomaly in ${subject.name}`,
      lines: [sentenceOf(worst)],
      link: linkTo(worst, subject),
      note: `Score ${Math.floor(worst.score)} · since ${utc(worst.start)}`,
    };
  }
  return {
    title: `${formatWhole(count)} incidents in ${subject.name}, the worst ${severityOf(worst.score)}`,
    lines: listWording(
      incidents.map((anomaly) => `${severity(anomaly)} · ${sentenceOf(anomaly)}`),
      count,
    ),
    link: subject.link,
    note: `Since ${utc(Math.min(...incidents.map(({ start }) => start)))}`,
  };
}

function whereLines({ causes, symptoms, verdict }: Notice, lead: Incident | undefined): string[] {
  const blamed = (lead?.influencers ?? []).filter(
    ({ field }) => !lead?.entity.some(({ name }) => name === field),
  );
  const influencers = blamed.map(({ field, values }) => `${field} ${values.join(', ')}`).join('; ');
  return [
    ...causes.map((cause) => `Where: ${describeCause(cause, cause.share_of)}.`),
    ...(verdict === 'spread_evenly' && !lead?.entity.length ? ['The change is spread evenly.'] : []),
    ...(causes.length === 0 && influencers ? [`Influencers: ${influencers}.`] : []),
    ...(symptoms.length > 0 ? [`Seen: ${symptoms.map(describeSymptom).join('; ')}.`] : []),
  ];
}

function incidentWording(message: IncidentMessage, notices: Notice[], subject: Subject): Wording {
  const { event, incidents, notice_count: count = 1 } = message;
  const [worst] = notices;
  if (message.by_anomaly) {
    const { lines, ...wording } = anomalyWording(message, subject);
    if (count > 1) return { ...wording, lines };
    return {
      ...wording,
      lines: [...lines, ...whereLines(worst, incidents[0])],
      link: pageOf(worst, subject),
    };
  }
  const [first = subject.name, ...more] = new Set(
    notices.flatMap(({ detectors }) => detectors.map(({ name }) => name)),
  );
  const names = more.length > 0 ? `${first} and ${formatCount(more.length, 'more detector')}` : first;
  if (count > 1) {
    const what = event === 'anomaly' ? '' : ` ${event}`;
    return {
      title: `${formatWhole(count)} incidents${what} in ${names}, the worst ${severityOf(worst.score)}`,
      lines: listWording(
        notices.map((notice) => `${severity(notice)} · ${zoned(notice.sentence, subject)}`),
        count,
      ),
      link: appOf(subject),
      note: `Since ${utc(Math.min(...notices.map(({ start }) => start)))}`,
    };
  }
  const { start, end, score, sentence, reason, anomaly_count: anomalies } = worst;
  const incident = `${severityOf(score)} incident in ${names}`;
  const period =
    event === 'closed' && end !== undefined ? `${utc(start)} to ${utc(end)}` : `since ${utc(start)}`;
  return {
    title: capitalized(event === 'anomaly' ? incident : `${event}: ${incident}`),
    lines: [
      zoned(sentence, subject),
      ...(reason ? [REASONS[reason]] : []),
      ...whereLines(worst, incidents[0]),
    ],
    link: pageOf(worst, subject),
    note: [
      `Score ${Math.floor(score)}`,
      ...(anomalies > 1 ? [`${formatWhole(anomalies)} anomalies`] : []),
      period,
    ].join(' · '),
  };
}

export function seriesLink({ series_id }: Nearing, { link }: Subject): string {
  return `${link}?series=${encodeURIComponent(series_id)}`;
}

function limitWording(series: Nearing[], count: number, subject: Subject): Wording {
  const reached = series.every(({ crossing }) => crossing.outlook === 'reached');
  const what = count === 1 ? 'A series' : `${formatWhole(count)} series`;
  return {
    title: `${what} ${reached ? 'at' : 'nearing'} the limit in ${subject.name}`,
    lines: listWording(
      series.map(({ sentence }) => zoned(sentence, subject)),
      count,
    ),
    link: count === 1 ? seriesLink(series[0], subject) : subject.link,
    note: `Forecast from ${utc(series[0].crossing.from)}`,
  };
}

export function wordingOf(message: Message, subject: Subject): Wording {
  const { name, link } = subject;
  switch (message.event) {
    case 'stalled':
      return {
        title: `${name} has stopped scoring`,
        lines: [message.problem, message.remedy],
        link,
        note: `Since ${utc(message.since)}`,
      };
    case 'resumed':
      return { title: `${name} is scoring again`, lines: [], link, note: `Since ${utc(message.time)}` };
    case 'limit':
      return limitWording(message.series, message.count, subject);
    case 'receded':
      return { title: `A series is no longer near the limit in ${name}`, lines: [], link };
    case 'test':
      return { title: `Test of the alerts of ${name}`, lines: ['The webhook works.'], link };
    default:
      return message.notices
        ? incidentWording(message, message.notices, subject)
        : anomalyWording(message, subject);
  }
}
