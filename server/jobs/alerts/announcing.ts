/** What one receiver is told of an incident, given what it has been told. The engine's alarms decide it. */
import { kindOf } from '../../../common/anomaly';
import { floorOf, severityOf, type Alarm } from '../../../common/result';
import { bucketed } from '../../engine/incidents/grouping/links';
import { ranked } from '../../engine/incidents/grouping/summary';
import type { StoredAnomaly } from '../../store/anomalies';
import type { IncidentChange } from '../hooks';

/** An incident has spread once it has this many anomalies, and this many times those of the last message. */
const SPREAD = { anomalies: 10, times: 4 };
const REMEMBERED = 50;

export type Item = IncidentChange['news'][number];
export type Reason = Exclude<Alarm, 'opened'> | 'severity' | 'spread' | 'removed';

/** What a receiver knows of an incident. */
export interface Told {
  /** The incident's id at its opening, which all its messages carry. */
  id: string;
  /** Counts the messages. */
  number: number;
  /** The detector whose outbox they go through, so that they stay in order. */
  via: string;
  /** Once it is closed: the end of its last unusual interval. Only what is later opens it again. */
  closed?: number;
  start: number;
  score: number;
  count: number;
  /** The anomaly that the last message was about, and its words. */
  lead: string;
  sentence: string;
  /** Each detector's features with their directions, and the escalations, that have been told. */
  kinds: string[];
  alarms: string[];
}

export interface Announcement {
  event: 'anomaly' | 'escalated' | 'closed';
  reason?: Reason;
  /** The results that it is about, the lead first. None for a closing. */
  items: Item[];
  told: Told;
}

const band = (score: number): number => floorOf(severityOf(score));
const kindIn = ({ anomaly, result }: Item): string => `${anomaly.detector_id} ${kindOf(result.record)}`;
const alarmIn = ({ anomaly, result }: Item): string => `${result.data_end_time} ${anomaly.id}`;

/** The anomaly as it stood at the result. */
export function asOf({ anomaly, result: { record, data_start_time: time } }: Item): StoredAnomaly {
  return { ...anomaly, score: record.score, probability: record.probability, peaks: [{ time, record }] };
}

function leadFirst(items: Item[]): Item[] {
  return ranked(items.map((item) => ({ ...asOf(item), item }))).map(({ item }) => item);
}

/** After a message about `items`. It stands for the earlier alarms of its lead too, which `news` may hold. */
function having(told: Told, items: Item[], count: number, news: Item[]): Told {
  const [lead] = items;
  const passed = news.filter(
    ({ anomaly, result }) =>
      anomaly.id === lead.anomaly.id && result.data_end_time < lead.result.data_end_time,
  );
  const latest = (known: string[], more: string[]): string[] =>
    [...new Set([...more, ...known])].slice(0, REMEMBERED);
  return {
    ...told,
    number: told.number + 1,
    score: items.reduce((worst, { result }) => Math.max(worst, result.record.score), told.score),
    count,
    lead: lead.anomaly.id,
    kinds: latest(told.kinds, items.map(kindIn)),
    alarms: latest(
      told.alarms,
      [...passed, ...items].filter(({ result }) => result.record.alarm !== 'opened').map(alarmIn),
    ),
  };
}

/** Of many anomalies, each would escalate in its own time. So one that does not lead must bring something new. */
function reasonOf(item: Item, told: Told, members: StoredAnomaly[]): Reason | undefined {
  const { alarm, score } = item.result.record;
  if (!alarm || told.alarms.includes(alarmIn(item))) return undefined;
  const isWorse = band(score) > band(told.score);
  if (alarm !== 'opened') {
    const leads = [told.lead, members[0].id].includes(item.anomaly.id);
    return leads || isWorse || (alarm !== 'growth' && !told.kinds.includes(kindIn(item))) ? alarm : undefined;
  }
  if (isWorse) return 'severity';
  return members.length >= Math.max(SPREAD.anomalies, SPREAD.times * told.count) ? 'spread' : undefined;
}

/**
 * `known` is what the receiver was told under this id and those merged into it, the oldest first. `anomalies` are
 * those of its detectors, and `news` their results that reach the severity. Asked again, it gives nothing.
 */
export function announcements(
  incident: { id: string; via: string },
  known: Told[],
  anomalies: StoredAnomaly[],
  news: Item[],
): Announcement[] {
  const members = ranked(anomalies);
  const made: Announcement[] = [];
  const [current, ...others] = known.filter(({ closed }) => closed === undefined);
  let told: Told | undefined = current;
  let items = [...news].sort((a, b) => a.result.data_end_time - b.result.data_end_time);
  if (!told) {
    const until = Math.max(...known.map(({ closed = -Infinity }) => closed));
    const byAnomaly = bucketed(
      items.filter(({ result }) => result.data_end_time > until),
      ({ anomaly }) => anomaly.id,
    );
    if (byAnomaly.length === 0) return [];
    const firsts = leadFirst(byAnomaly.map(([first]) => first));
    const number = known.find(({ id }) => id === incident.id)?.number ?? 0;
    const start = members.reduce((first, each) => Math.min(first, each.start), Infinity);
    const blank = {
      ...incident,
      number,
      start,
      score: 0,
      count: 0,
      lead: '',
      sentence: '',
      kinds: [],
      alarms: [],
    };
    told = having(blank, firsts, members.length, news);
    made.push({ event: 'anomaly', items: firsts, told });
    items = byAnomaly
      .flatMap((own) => own.slice(1))
      .sort((a, b) => a.result.data_end_time - b.result.data_end_time);
  }
  for (const step of bucketed(items, ({ result }) => result.data_end_time)) {
    const before: Told = told;
    const escalating = leadFirst(step.filter((item) => reasonOf(item, before, members)));
    if (escalating.length === 0) continue;
    told = having({ ...before, via: incident.via }, escalating, members.length, news);
    made.push({
      event: 'escalated',
      reason: reasonOf(escalating[0], before, members),
      items: escalating,
      told,
    });
  }
  if (members.some(({ open }) => open)) return made;
  const closed = members.reduce((last, { end }) => Math.max(last, end), told.start);
  const closings = [told, ...others].map((each): Announcement => ({
    event: 'closed',
    reason: members.length === 0 ? 'removed' : undefined,
    items: [],
    told: { ...each, via: incident.via, number: each.number + 1, closed, kinds: [], alarms: [] },
  }));
  return [...made, ...closings];
}
