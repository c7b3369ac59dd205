/** From changed incidents to the changes of outboxes. */
import type { Detector } from '../../../common/detector';
import { obtain } from '../../engine/entity';
import { bucketed } from '../../engine/incidents/grouping/links';
import type { IncidentChange } from '../hooks';
import { announcements, type Item, type Told } from './announcing';
import { messageOf } from './notices';
import type { IncidentMessage, Outbox } from './outbox';
import { isNews, receiverOf, tellsEachAnomaly, type Subscription } from './subscription';

/** An event for PagerDuty stays small, since many may wait. */
const LISTED_FOR_PAGERDUTY = 5;

/** For one outbox: what its receiver knows now, and the message that tells it so, if that is this outbox's to send. */
export interface Dispatch {
  told: Told;
  message?: IncidentMessage;
}

export interface Subscriber {
  detector: Detector;
  subscription: Subscription;
  outbox: Outbox;
}

interface Listener extends Subscriber {
  receiver: string;
  known: Map<string, Told>;
  /** The anomalies that were told one by one, as series and start. */
  named: Set<string>;
}

/** Each detector of a receiver keeps a copy of what it was told, so that any of them may leave. The latest counts. */
function knownTo(audience: Listener[], ids: string[]): Told[] {
  return ids.flatMap((id) => {
    const copies = audience.flatMap(({ known }) => known.get(id) ?? []);
    return copies.sort((a, b) => b.number - a.number).slice(0, 1);
  });
}

/** By detector. A receiver is told only of the anomalies of the detectors that post to it. */
export function dispatchesOf(changes: IncidentChange[], subscribers: Subscriber[]): Map<string, Dispatch[]> {
  const listeners = new Map(
    subscribers.map((each): [string, Listener] => [
      each.detector.id,
      {
        ...each,
        receiver: receiverOf(each.subscription, each.detector),
        known: new Map(each.outbox.incidents?.map((told) => [told.id, told])),
        named: new Set(each.outbox.told.map(([series, start]) => `${series} ${start}`)),
      },
    ]),
  );
  const detectors = new Map(subscribers.map(({ detector }) => [detector.id, detector]));
  const dispatches = new Map<string, Dispatch[]>();
  const add = (id: string, dispatch: Dispatch): unknown => obtain(dispatches, id, () => []).push(dispatch);
  const wasNamed = ({ anomaly }: Item): boolean =>
    listeners.get(anomaly.detector_id)?.named.has(`${anomaly.series_id} ${anomaly.start}`) ?? false;

  for (const { id, former_ids, anomalies, news } of changes) {
    for (const own of bucketed(anomalies, ({ detector_id }) => listeners.get(detector_id)?.receiver)) {
      const ids = [...new Set(own.map(({ detector_id }) => detector_id))];
      const audience = ids.flatMap((each) => listeners.get(each) ?? []);
      const members = own.filter(({ change }) => !change?.removed);
      const known = knownTo(audience, [id, ...former_ids]);
      const items = news.filter(({ anomaly, result }) =>
        audience.some(
          ({ detector, subscription }) =>
            detector.id === anomaly.detector_id && isNews(result, subscription, detector),
        ),
      );
      const staying = [...new Set(members.map(({ detector_id }) => detector_id))];
      const candidates = staying.length > 0 ? staying : ids;
      const via =
        known.find((told) => candidates.includes(told.via))?.via ??
        items[0]?.anomaly.detector_id ??
        candidates[0];
      const { subscription } = audience[0];
      const latest = new Map(known.map((told) => [told.id, told]));
      for (const announcement of announcements({ id, via }, known, members, items)) {
        const listed = subscription.format === 'pagerduty' ? LISTED_FOR_PAGERDUTY : undefined;
        const message = messageOf(announcement, members, detectors, listed);
        const told = { ...announcement.told, sentence: message.notices?.[0].sentence ?? '' };
        const isHeard =
          announcement.event === 'anomaly' &&
          (tellsEachAnomaly(subscription) ||
            (told.number === 1 && subscription.format !== 'pagerduty' && announcement.items.every(wasNamed)));
        add(via, { told, message: isHeard ? undefined : message });
        latest.set(told.id, told);
      }
      for (const listener of audience)
        for (const told of latest.values())
          if ((listener.known.get(told.id)?.number ?? 0) < told.number) add(listener.detector.id, { told });
    }
  }
  return dispatches;
}
