/** A message as each kind of receiver takes it. */
import type { WebhookFormat } from '../../../common/alerts';
import { severityOf } from '../../../common/result';
import type { Message, Nearing } from './outbox';
import { pagerduty } from './pagerduty';
import { describeNotice, iso, linkTo, seriesLink, shortened, wordingOf, type Subject } from './wording';

export type { Subject };

/** Slack takes 3,000 characters in a block, and escaping makes up to 5 of one. */
const LONGEST_LINE = 500;
const JOINER = '\u2060';

/** One line that cannot mention anybody or hide a link, in Slack or in receivers that read Markdown. */
function inert(text: string): string {
  return shortened(text, LONGEST_LINE)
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

function describeNearing(nearing: Nearing, subject: Subject): object {
  const { series_id, entity, limit, sentence, crossing } = nearing;
  const [expected, earliest, latest] = [crossing.expected, crossing.earliest, crossing.latest].map((time) =>
    time === undefined ? undefined : iso(time),
  );
  const link = seriesLink(nearing, subject);
  return { series_id, entity, limit, outlook: crossing.outlook, expected, earliest, latest, sentence, link };
}

function json(message: Message, subject: Subject): object {
  const { title, lines, link } = wordingOf(message, subject);
  const about = 'incidents' in message ? message : undefined;
  const [incident, ...others] =
    about?.notices?.map((notice) => describeNotice(notice, message, subject)) ?? [];
  return {
    version: 1,
    id: message.id,
    event: message.event,
    time: iso(message.time),
    detector: { id: subject.id, name: subject.name },
    title,
    text: lines.join('\n'),
    // Receivers may take the anomaly's id from here.
    link:
      about?.notices && about.count === 1
        ? `${link}?anomaly=${encodeURIComponent(about.incidents[0].id)}`
        : link,
    ...(message.event === 'stalled' && { since: iso(message.since) }),
    ...(message.event === 'limit' && {
      count: message.count,
      series: message.series.map((each) => describeNearing(each, subject)),
    }),
    ...(incident && { incident, incident_count: about?.notice_count, other_incidents: others }),
    ...(about && {
      count: about.count,
      incidents: about.incidents.map((anomaly) => ({
        id: anomaly.id,
        start: iso(anomaly.start),
        severity: severityOf(anomaly.score),
        score: anomaly.score,
        entity: anomaly.entity,
        sentence: anomaly.sentence,
        link: linkTo(anomaly, subject),
        detector_id: anomaly.detector_id ?? subject.id,
        incident_id: anomaly.incident_id,
        influencers: anomaly.influencers,
      })),
    }),
  };
}

export const FORMATS: Record<WebhookFormat, (message: Message, subject: Subject) => object> = {
  slack,
  json,
  pagerduty,
};
