/** Incidents and anomalies as messages hold them. */
import type { Anomaly, Peak } from '../../../common/anomaly';
import type { Detector } from '../../../common/detector';
import { describeIncident, ranked, summaryOf } from '../../engine/incidents/grouping/summary';
import type { StoredAnomaly } from '../../store/anomalies';
import { asOf, type Announcement } from './announcing';
import { LISTED, newMessage, type Incident, type IncidentMessage, type Notice } from './outbox';

const CAUSES = 3;

function entryOf(anomaly: Anomaly, { time, record }: Peak, incidentId: string): Incident {
  const { id, series_id, start, score, entity, detector_id } = anomaly;
  const { sentence, influencers } = record;
  return {
    id,
    series_id,
    start,
    time,
    score,
    sentence,
    entity,
    detector_id,
    influencers,
    incident_id: incidentId,
  };
}

/** Of the anomalies that the receiver may know of. The sentence tells of `lead`, or of the largest departure. */
export function noticeOf(
  id: string,
  members: StoredAnomaly[],
  detectors: Map<string, Detector>,
  lead?: StoredAnomaly,
): Notice {
  const { start, end, score, sentence, causes, symptoms, verdict } = summaryOf(members);
  const ids = new Set([lead ?? [], ranked(members)].flat().map(({ detector_id }) => detector_id));
  return {
    id,
    start,
    end,
    score: lead?.score ?? score,
    sentence: lead ? describeIncident(lead, lead.peaks[0].record, causes) : sentence,
    causes: causes.slice(0, CAUSES).map(({ detector_id, anomaly_id, ...cause }) => cause),
    symptoms: symptoms.slice(0, CAUSES),
    verdict,
    anomaly_count: members.length,
    detectors: [...ids].map((each) => ({ id: each, name: detectors.get(each)?.name ?? each })),
  };
}

/** `listed`: the most anomalies to name. */
export function messageOf(
  { event, reason, items, told }: Announcement,
  members: StoredAnomaly[],
  detectors: Map<string, Detector>,
  listed: number = LISTED,
): IncidentMessage {
  const about = event === 'closed' ? ranked(members) : items.map(asOf);
  const { id, number, start, score, sentence } = told;
  const gone = { id, start, score, sentence, causes: [], symptoms: [], anomaly_count: 0, detectors: [] };
  const notice: Notice =
    members.length === 0 ? gone : noticeOf(id, members, detectors, event === 'closed' ? undefined : about[0]);
  const news = {
    event,
    incidents: about.slice(0, listed).map((anomaly) => entryOf(anomaly, anomaly.peaks[0], id)),
    count: about.length,
    // An escalation is never told as milder than what went before it.
    notices: [{ ...notice, score: Math.max(notice.score, score), reason }],
    notice_count: 1,
  };
  return newMessage(news, `${id} ${number}`, Date.now());
}
