/** A detector's messages on their way, as pure changes of one stored document. Times are epoch milliseconds. */
import { createHash } from 'node:crypto';
import type { Delivery } from '../../../common/alerts';
import { DAY, MINUTE, SECOND } from '../../../common/duration';
import type { FoundCause, IncidentSummary } from '../../../common/incident';
import type { Crossing, Limit } from '../../../common/projection/projection';
import type { EntityField, Influence } from '../../../common/result';
import type { Reason, Told } from './announcing';
import type { Attempt } from './webhook';

/** More new incidents at once than this, or more messages waiting, are a storm: one message sums it up. */
const SINGLY = 3;
export const LISTED = 50;
const MOST_TOLD = 10_000;
/** Closed incidents are remembered so that a repeated pass does not open them again. */
const CLOSED_KEPT = 200;
/** Where messages cannot be summed up, no further opening or escalation waits than this. */
export const MOST_WAITING = 500;
const LONGEST_RETRY_MS = 5 * MINUTE;
const GIVEN_UP_AFTER_MS = DAY;
const REFUSALS = 3;

/** An anomaly, under the name that messages give it. */
export interface Incident {
  id: string;
  series_id: string;
  start: number;
  /** The interval that made it worth a message. */
  time: number;
  score: number;
  sentence: string;
  entity: EntityField[];
  /** These are absent in format 1. */
  detector_id?: string;
  incident_id?: string;
  influencers?: Influence[];
}

/** An incident, as far as its receiver may know it. One whose results were deleted has no `end`. */
export interface Notice extends Pick<IncidentSummary, 'start' | 'score' | 'sentence' | 'symptoms'> {
  id: string;
  end?: number;
  causes: Array<Omit<FoundCause, 'detector_id' | 'anomaly_id'>>;
  verdict?: IncidentSummary['verdict'];
  anomaly_count: number;
  detectors: Array<{ id: string; name: string }>;
  reason?: Reason;
}

/** `incidents` are the worst of `count` anomalies, and `notices` of `notice_count` incidents. An opening is an `anomaly`. */
interface IncidentNews {
  event: 'anomaly' | 'escalated' | 'closed';
  incidents: Incident[];
  count: number;
  /** Absent in format 1. */
  notices?: Notice[];
  notice_count?: number;
  /** It tells of anomalies, and of their incidents only besides. */
  by_anomaly?: true;
}

/** A forecaster's series that has come near its limit. */
export interface Nearing {
  /** The same for a series and a limit, until it has receded. */
  id: string;
  series_id: string;
  entity: EntityField[];
  limit: Limit;
  crossing: Crossing;
  sentence: string;
}

export type News =
  | IncidentNews
  | { event: 'stalled'; since: number; problem: string; remedy: string }
  | { event: 'limit'; series: Nearing[]; count: number }
  | { event: 'receded'; of: Nearing['id'] }
  | { event: 'resumed' }
  | { event: 'test' };

export type Message = News & { id: string; time: number };

export type IncidentMessage = IncidentNews & Pick<Message, 'id' | 'time'>;

export interface Outbox {
  /** The first is being sent, and stays as it is. */
  queue: Message[];
  /** What the receiver knows of incidents, the latest last. Absent in format 1. */
  incidents?: Told[];
  /** For each series, the start of the last anomaly that was told by itself, and when that was last seen. */
  told: Array<[series: string, start: number, seen: number]>;
  /** The series of a forecaster that were told to be near their limit, and when each last was. */
  near?: Array<[seriesAndLimit: string, id: Nearing['id'], seen: number]>;
  /** The stall that was told, until its end is. */
  stalled_since?: number;
  /** Failed attempts at the first message. */
  attempts: number;
  /** No attempt begins before this: a retry waits, or an instance is `sending`. */
  held_until: number;
  sending?: true;
  last?: Delivery;
  dropped: number;
  /** Totals: messages that were taken, and attempts that failed. Absent until the first attempt, and in format 1. */
  delivered?: number;
  failed?: number;
}

export type DeliveryCounts = Record<'waiting' | 'delivered' | 'failed' | 'dropped', number>;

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

function worst<T extends { id: string; score: number }>(items: T[]): T[] {
  return [...new Map(items.map((item) => [item.id, item])).values()]
    .sort((a, b) => b.score - a.score)
    .slice(0, LISTED);
}

function summedUp(messages: IncidentMessage[]): IncidentMessage {
  const notices = messages.flatMap((message) => message.notices ?? []);
  const repeats = notices.length - new Set(notices.map(({ id }) => id)).size;
  return {
    ...messages[0],
    incidents: worst(messages.flatMap(({ incidents }) => incidents)),
    count: messages.reduce((sum, { count }) => sum + count, 0),
    ...(notices.length > 0 && {
      notices: worst(notices),
      notice_count: messages.reduce((sum, { notice_count = 0 }) => sum + notice_count, -repeats),
    }),
  };
}

/** The messages are of one event. */
function queued(queue: Message[], messages: IncidentMessage[]): Message[] {
  if (messages.length === 0) return queue;
  const [{ event }] = messages;
  const waiting = queue.filter((message): message is IncidentMessage => message.event === event);
  if (waiting.length <= SINGLY)
    return [...queue, ...(messages.length > SINGLY ? [summedUp(messages)] : messages)];
  const last = waiting[waiting.length - 1];
  const grown = summedUp([last, ...messages]);
  // No closing may pass its opening.
  if (event === 'closed') return [...queue.filter((message) => message !== last), grown];
  return queue.map((message) => (message === last ? grown : message));
}

/** Takes those that the outbox does not know yet. `singly`: the receiver needs a message for each incident. */
export function withTold(
  outbox: Outbox,
  dispatches: Array<{ told: Told; message?: IncidentMessage }>,
  singly: boolean,
): Outbox | undefined {
  const known = new Map(outbox.incidents?.map((told) => [told.id, told]));
  const fresh = dispatches.filter(({ told }) => told.number > (known.get(told.id)?.number ?? 0));
  if (fresh.length === 0) return undefined;
  for (const { told } of fresh) {
    known.delete(told.id);
    known.set(told.id, told);
  }
  const all = [...known.values()];
  const forgotten = new Set(
    all.filter(({ closed }) => closed !== undefined).slice(0, -CLOSED_KEPT - fresh.length),
  );
  const messages = fresh.flatMap(({ message }) => message ?? []);
  const kept = messages.filter(
    ({ event }, position) => event === 'closed' || outbox.queue.length + position < MOST_WAITING,
  );
  const events = ['anomaly', 'escalated', 'closed'];
  return {
    ...outbox,
    incidents: all.filter((told) => !forgotten.has(told)).slice(-MOST_TOLD),
    ...(singly
      ? { queue: [...outbox.queue, ...kept], dropped: outbox.dropped + messages.length - kept.length }
      : {
          queue: events.reduce(
            (queue, event) =>
              queued(
                queue,
                messages.filter((each) => each.event === event),
              ),
            outbox.queue,
          ),
        }),
  };
}

/**
 * Tells each anomaly by itself. `seen` is in time order, and may repeat what was seen before. Anomalies unseen for
 * `memoryMs` are forgotten. `notices` has their incidents, by id.
 */
export function withIncidents(
  outbox: Outbox,
  seen: Incident[],
  memoryMs: number,
  now: number,
  notices?: Map<string, Notice>,
): Outbox {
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
  const messages = fresh.map((anomaly): IncidentMessage => {
    const notice = notices?.get(anomaly.incident_id ?? '');
    const about = notice && { notices: [notice], notice_count: 1, by_anomaly: true as const };
    return newMessage({ event: 'anomaly', incidents: [anomaly], count: 1, ...about }, anomaly.id, now);
  });
  return { ...outbox, told: kept.slice(0, MOST_TOLD), queue: queued(outbox.queue, messages) };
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
  { sending, delivered = 0, failed = 0, ...before }: Outbox,
  { problem, refused, retryAfterMs = 0 }: Attempt,
  now: number,
): Outbox {
  const outbox = { ...before, delivered: delivered + (problem ? 0 : 1), failed: failed + (problem ? 1 : 0) };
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
