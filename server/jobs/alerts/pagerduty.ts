/** PagerDuty's Events API v2: an incident triggers and resolves under one `dedup_key`, and so does a stall. */
import { severityOf, type Severity } from '../../../common/result';
import type { Message } from './outbox';
import { describeNotice, iso, shortened, wordingOf, type Subject } from './wording';

const LONGEST_SUMMARY = 1024;

const SEVERITIES: Record<Severity, string> = {
  critical: 'critical',
  major: 'error',
  minor: 'warning',
  warning: 'warning',
  low: 'info',
};

const UNSCORED: Partial<Record<Message['event'], string>> = { test: 'info', limit: 'warning' };

function keyOf(message: Message, { id }: Subject): string {
  if (message.event === 'stalled' || message.event === 'resumed') return `driftwood-stall-${id}`;
  if (message.event === 'limit') return `driftwood-${message.series[0].id}`;
  if (message.event === 'receded') return `driftwood-${message.of}`;
  return `driftwood-${(message.event !== 'test' && message.notices?.[0].id) || message.id}`;
}

export function resolution(message: Message, subject: Subject): object {
  return { routing_key: subject.routing_key, event_action: 'resolve', dedup_key: keyOf(message, subject) };
}

export function pagerduty(message: Message, subject: Subject): object {
  if (['closed', 'resumed', 'receded'].includes(message.event)) return resolution(message, subject);
  const { title, lines, link } = wordingOf(message, subject);
  const about = 'incidents' in message ? message : undefined;
  const notice = about?.notices?.[0];
  const score = notice?.score ?? about?.incidents[0].score;
  return {
    routing_key: subject.routing_key,
    event_action: 'trigger',
    dedup_key: keyOf(message, subject),
    payload: {
      // Characters outside the basic plane may count twice.
      summary: shortened(`${title}: ${lines[0]}`, LONGEST_SUMMARY / 2),
      source: subject.name,
      severity: score === undefined ? (UNSCORED[message.event] ?? 'error') : SEVERITIES[severityOf(score)],
      timestamp: iso(message.time),
      class: message.event,
      custom_details: { text: lines.join('\n'), ...(notice && describeNotice(notice, message, subject)) },
    },
    client: 'Driftwood',
    client_url: link,
    links: [{ href: link, text: 'Open in Driftwood' }],
  };
}
