/** A message as each kind of receiver takes it. */
import type { WebhookFormat } from '../../../common/alerts';
import { severityOf } from '../../../common/result';
import { capitalized, formatWhole } from '../../../common/wording';
import type { Incident, Message } from './outbox';

const SLACK_LINES = 10;
/** Slack takes 3,000 characters in a block, and escaping makes up to 5 of one. */
const LONGEST_LINE = 500;
const JOINER = '\u2060';

export interface Subject {
  id: string;
  name: string;
  /** Of the times of day in sentences. */
  time_zone: string;
  /** The detector's page. */
  link: string;
}

const iso = (time: number): string => new Date(time).toISOString();
const utc = (time: number): string => `${iso(time).slice(0, 19).replace('T', ' ').replace(/:00$/, '')} UTC`;

function linkTo({ id }: Incident, { link }: Subject): string {
  return `${link}?anomaly=${encodeURIComponent(id)}`;
}

function sentenceOf({ entity, sentence }: Incident, { time_zone }: Subject): string {
  const who = entity.map(({ name, value }) => `${name} ${value.slice(0, 100) || '(none)'}`).join(', ');
  return `${who && `${who}: `}${sentence}${/\bat \d\d:\d\d\b/.test(sentence) ? ` (${time_zone} time)` : ''}`;
}

interface Wording {
  title: string;
  lines: string[];
  /** Where it goes on. */
  link: string;
  /** Our own words, to stand beside the link. */
  note?: string;
}

function anomalyWording({ incidents, count }: Message & { event: 'anomaly' }, subject: Subject): Wording {
  const [worst] = incidents;
  const severity = ({ score }: Incident): string => capitalized(severityOf(score));
  if (count === 1) {
    return {
      title: `${severity(worst)} anomaly in ${subject.name}`,
      lines: [sentenceOf(worst, subject)],
      link: linkTo(worst, subject),
      note: `Score ${Math.floor(worst.score)} · since ${utc(worst.start)}`,
    };
  }
  const shown = incidents.slice(0, SLACK_LINES);
  const rest = count > shown.length ? [`and ${formatWhole(count - shown.length)} more`] : [];
  return {
    title: `${formatWhole(count)} incidents in ${subject.name}, the worst ${severityOf(worst.score)}`,
    lines: [...shown.map((incident) => `${severity(incident)} · ${sentenceOf(incident, subject)}`), ...rest],
    link: subject.link,
    note: `Since ${utc(Math.min(...incidents.map(({ start }) => start)))}`,
  };
}

function wordingOf(message: Message, subject: Subject): Wording {
  const { name, link } = subject;
  switch (message.event) {
    case 'anomaly':
      return anomalyWording(message, subject);
    case 'stalled':
      return {
        title: `${name} has stopped scoring`,
        lines: [message.problem, message.remedy],
        link,
        note: `Since ${utc(message.since)}`,
      };
    case 'resumed':
      return { title: `${name} is scoring again`, lines: [], link, note: `Since ${utc(message.time)}` };
    case 'test':
      return { title: `Test of the alerts of ${name}`, lines: ['The webhook works.'], link };
  }
}

/** One line that cannot mention anybody or hide a link, in Slack or in receivers that read Markdown. */
function inert(text: string): string {
  const characters = [...text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, ' ')];
  const line =
    characters.length > LONGEST_LINE
      ? `${characters.slice(0, LONGEST_LINE - 1).join('')}…`
      : characters.join('');
  return line
    .replace(/@|\](?=[([:])|:(?=\/\/)/g, `$&${JOINER}`)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

/** Slack shows the blocks, where users' text is `plain_text`; notifications and its imitators show `text`. */
function slack(message: Message, subject: Subject): object {
  const { title, lines, link, note } = wordingOf(message, subject);
  const footer = [
    `<${link.replace(/[<>|]/g, encodeURIComponent).replaceAll('&', '&amp;')}|Open in Driftwood>`,
    note,
  ]
    .filter(Boolean)
    .join(' · ');
  const plain = (type: string, text: string): object => ({
    type,
    text: { type: 'plain_text', text: inert(text), emoji: false },
  });
  return {
    text: [...[title, ...lines].map(inert), footer].join('\n'),
    mrkdwn: false,
    unfurl_links: false,
    blocks: [
      plain('header', title),
      ...lines.map((line) => plain('section', line)),
      { type: 'context', elements: [{ type: 'mrkdwn', text: footer, verbatim: true }] },
    ],
  };
}

function json(message: Message, subject: Subject): object {
  const { title, lines, link } = wordingOf(message, subject);
  return {
    version: 1,
    id: message.id,
    event: message.event,
    time: iso(message.time),
    detector: { id: subject.id, name: subject.name },
    title,
    text: lines.join('\n'),
    link,
    ...(message.event === 'stalled' && { since: iso(message.since) }),
    ...(message.event === 'anomaly' && {
      count: message.count,
      incidents: message.incidents.map((incident) => ({
        id: incident.id,
        start: iso(incident.start),
        severity: severityOf(incident.score),
        score: incident.score,
        entity: incident.entity,
        sentence: incident.sentence,
        link: linkTo(incident, subject),
      })),
    }),
  };
}

export const FORMATS: Record<WebhookFormat, (message: Message, subject: Subject) => object> = { slack, json };
