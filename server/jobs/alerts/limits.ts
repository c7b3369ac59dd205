/** What a receiver is told of a forecaster's series that come near their limit. */
import type { Detector } from '../../../common/detector';
import type { Outlook } from '../../../common/forecaster';
import { limitSentence } from '../../../common/forecaster_wording';
import { LISTED, MOST_WAITING, newMessage, type Message, type Nearing, type Outbox } from './outbox';

/** A series has receded once it has not been near for this share of the warning time, and so many intervals. */
const CALM = { share: 0.25, intervals: 3 };

export function warningTime({ forecast, interval_ms }: Detector): number {
  return forecast?.alert_within_ms ?? (forecast?.horizon ?? 0) * interval_ms;
}

/**
 * `near` are all the series that are near at `time`, the soonest first. Asked again, it changes nothing.
 * `singly`: the receiver needs a message for each series, and another when that has receded.
 */
export function withNearing(
  outbox: Outbox,
  detector: Detector,
  near: Outlook[],
  { time, singly }: { time: number; singly: boolean },
): Outbox | undefined {
  const { limit } = detector.forecast ?? {};
  const told = new Map(outbox.near?.map(([key, id, seen]) => [key, { id, seen }]));
  const fresh: Nearing[] = [];
  for (const { series_id, entity, crossing } of near) {
    if (!limit || !crossing) continue;
    const key = `${series_id} ${limit.direction} ${limit.value}`;
    const id = told.get(key)?.id ?? `${detector.id}-${series_id}-${Date.now()}`;
    if (!told.has(key)) {
      const sentence = limitSentence(detector, entity, crossing, limit);
      fresh.push({ id, series_id, entity, limit, crossing, sentence });
    }
    told.set(key, { id, seen: time });
  }
  const calm = Math.max(CALM.share * warningTime(detector), CALM.intervals * detector.interval_ms);
  const entries = [...told].map(([key, { id, seen }]): [string, string, number] => [key, id, seen]);
  const staying = entries.filter(([, , seen]) => time - seen < calm);
  if (JSON.stringify(staying) === JSON.stringify(outbox.near ?? [])) return undefined;

  const groups = singly ? fresh.map((each) => [each]) : fresh.length > 0 ? [fresh] : [];
  const openings = groups.map((series): Message => {
    const news = { event: 'limit' as const, series: series.slice(0, LISTED), count: series.length };
    return newMessage(news, series[0].id, Date.now());
  });
  const kept = openings.slice(0, Math.max(0, MOST_WAITING - outbox.queue.length));
  const closings = entries
    .filter(([, , seen]) => singly && time - seen >= calm)
    .map(([, id]): Message => newMessage({ event: 'receded', of: id }, id, Date.now()));
  return {
    ...outbox,
    near: staying,
    queue: [...outbox.queue, ...closings, ...kept],
    dropped: outbox.dropped + openings.length - kept.length,
  };
}
