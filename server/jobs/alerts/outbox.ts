/** A detector's messages on their way, as pure changes of one stored document. Times are epoch milliseconds. */
import { createHash } from 'node:crypto';
import type { Delivery } from '../../../common/alerts';
import { DAY, MINUTE, SECOND } from '../../../common/duration';
import type { EntityField } from '../../../common/result';
import type { Attempt } from './webhook';

/** More new incidents at once than this, or more messages waiting, are a storm: one message sums it up. */
const SINGLY = 3;
const LISTED = 50;
const MOST_TOLD = 10_000;
const LONGEST_RETRY_MS = 5 * MINUTE;
const GIVEN_UP_AFTER_MS = DAY;
const REFUSALS = 3;

export interface Incident {
  id: string;
  series_id: string;
  start: number;
  /** The interval that made it worth a message. */
  time: number;
  score: number;
  sentence: string;
  entity: EntityField[];
}

export type News =
  /** `incidents` are the worst of `count`. */
  | { event: 'anomaly'; incidents: Incident[]; count: number }
  | { event: 'stalled'; since: number; problem: string; remedy: string }
  | { event: 'resumed' }
  | { event: 'test' };

export type Message = News & { id: string; time: number };

export interface Outbox {
  /** The first is being sent, and stays as it is. */
  queue: Message[];
  /** For each series, the start of the last incident that was told, and when that was last seen. */
  told: Array<[series: string, start: number, seen: number]>;
  /** The stall that was told, until its end is. */
  stalled_since?: number;
  /** Failed attempts at the first message. */
  attempts: number;
  /** No attempt begins before this: a retry waits, or an instance is `sending`. */
  held_until: number;
  sending?: true;
  last?: Delivery;
  dropped: number;
}

export const EMPTY: Outbox = { queue: [], told: [], attempts: 0, held_until: 0, dropped: 0 };

/** The same news gets the same id, by which a receiver can tell a repeat. */
export function newMessage<N extends News>(
  news: N,
  subject: string,
  time: number,
): N & Pick<Message, 'id' | 'time'> {
  return {
    ...news,
    id: createHash('sha256').update(`${news.event} ${subject}`).digest('hex').slice(0, 32),
    time,
  };
}

function worst(incidents: Incident[]): Incident[] {
  return [...incidents].sort((a, b) => b.score - a.score).slice(0, LISTED);
}

function queued(queue: Message[], incidents: Incident[], now: number): Message[] {
  const last = queue.findLast(({ event }) => event === 'anomaly');
  const waiting = queue.filter(({ event }) => event === 'anomaly').length;
  if (last?.event === 'anomaly' && waiting > SINGLY) {
    const grown = {
      ...last,
      incidents: worst([...last.incidents, ...incidents]),
      count: last.count + incidents.length,
    };
    return queue.map((message) => (message === last ? grown : message));
  }
  const groups = incidents.length > SINGLY ? [incidents] : incidents.map((incident) => [incident]);
  const messages = groups.map((group) =>
    newMessage({ event: 'anomaly', incidents: worst(group), count: group.length }, group[0].id, now),
  );
  return [...queue, ...messages];
}

/** `seen` is in time order, and may repeat what was seen before. Incidents unseen for `memoryMs` are forgotten. */
export function withIncidents(outbox: Outbox, seen: Incident[], memoryMs: number, now: number): Outbox {
  const told = new Map(outbox.told.map((entry) => [entry[0], entry]));
  const fresh: Incident[] = [];
  for (const incident of seen) {
    const [, start = -Infinity, time = -Infinity] = told.get(incident.series_id) ?? [];
    if (incident.start > start) fresh.push(incident);
    told.set(incident.series_id, [
      incident.series_id,
      Math.max(start, incident.start),
      Math.max(time, incident.time),
    ]);
  }
  const kept = [...told.values()]
    .filter(([, , time]) => time >= seen[0].time - memoryMs)
    .sort((a, b) => b[2] - a[2]);
  return {
    ...outbox,
    told: kept.slice(0, MOST_TOLD),
    queue: fresh.length > 0 ? queued(outbox.queue, fresh, now) : outbox.queue,
  };
}

export function withStall(outbox: Outbox, message: Message & { event: 'stalled' }): Outbox | undefined {
  if (outbox.stalled_since === message.since) return undefined;
  // A recovery that was never sent is no news, so a detector that keeps failing does not fill the queue.
  const unsent = outbox.queue.findLastIndex(({ event }) => event === 'resumed');
  const queue =
    unsent > 0 ? outbox.queue.filter((_, position) => position !== unsent) : [...outbox.queue, message];
  return { ...outbox, stalled_since: message.since, queue };
}

export function withResumption(outbox: Outbox, message: Message): Outbox {
  return { ...outbox, stalled_since: undefined, queue: [...outbox.queue, message] };
}

/** After an attempt at the first message. */
export function attempted(
  { sending, ...outbox }: Outbox,
  { problem, refused, retryAfterMs = 0 }: Attempt,
  now: number,
): Outbox {
  const [first, ...rest] = outbox.queue;
  const last = { time: now, problem };
  const attempts = outbox.attempts + 1;
  const hopeless = (refused && attempts >= REFUSALS) || now - first.time >= GIVEN_UP_AFTER_MS;
  if (problem === undefined || hopeless) {
    return {
      ...outbox,
      last,
      queue: rest,
      attempts: 0,
      held_until: 0,
      dropped: outbox.dropped + (problem ? 1 : 0),
    };
  }
  const wait = Math.min(Math.max(SECOND * 2 ** outbox.attempts, retryAfterMs), LONGEST_RETRY_MS);
  return { ...outbox, last, attempts, held_until: now + wait };
}
