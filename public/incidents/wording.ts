import { CATEGORY_FIELD } from '../../common/analysis';
import { entityWhere, namesMessage } from '../../common/anomaly';
import type { Where } from '../../common/causes';
import type { Incident, IncidentAnomaly, Mark } from '../../common/incident';
import { countAnomalies } from '../anomalies/wording';
import { formatAgo, formatSentence, formatValue } from '../app/format';

const LONGEST_TEMPLATE = 100;
const ACCOUNTED_FOR = 0.9;

/** In place of a place. */
export const VERDICTS: Record<Incident['verdict'], string> = {
  located: 'Located',
  searching: 'Still looking',
  spread_evenly: 'Spread evenly',
  unchanged: 'No place stands out',
  unknown: 'Not known',
};

/** The values that all its entities have in common. */
export function sharedEntity({ anomalies, anomaly_count }: Incident): Where {
  const places = anomalies
    .map(({ entity }) => entityWhere(entity))
    .filter((each) => Object.keys(each).length > 0);
  if (places.length === 0 || anomalies.length < anomaly_count) return {};
  return Object.fromEntries(
    Object.entries(places[0]).filter(([field, value]) => places.every((other) => other[field] === value)),
  );
}

/** Its best cause, within the entity that it is confined to. Empty if there is neither. */
export function placeOf(incident: Incident): Where {
  return { ...sharedEntity(incident), ...incident.causes[0]?.where };
}

/** The best causes, until they account for the change. The rest, such as the hosts of a zone, tell it over again. */
export function leadingCauses({ causes }: Pick<Incident, 'causes'>): Incident['causes'] {
  let explained = 0;
  const last = causes.findIndex(({ explains }) => (explained += explains) >= ACCOUNTED_FOR);
  return last < 0 ? causes : causes.slice(0, last + 1);
}

export function intervalOf({ detectors }: Incident): number {
  return Math.max(...detectors.map(({ interval_ms }) => interval_ms));
}

/** What happened, and then to which entity, unless `place` says that already. */
export function memberSentence({ detectors }: Incident, member: IncidentAnomaly, place: Where = {}): string {
  const { entity, category, peak, detector_id } = member;
  const zone = detectors.find(({ id }) => id === detector_id)?.time_zone;
  const sentence = formatSentence(peak.record.sentence, peak.time, zone);
  const unsaid = entity.filter(({ name, value }) => name !== CATEGORY_FIELD && place[name] !== value);
  const names = [
    ...unsaid.map(({ name, value }) => `${name} ${formatValue(value)}`),
    ...(category && !namesMessage(sentence) ? [`“${category.template.slice(0, LONGEST_TEMPLATE)}”`] : []),
  ];
  return names.length > 0 ? `${sentence}, for ${names.join(', ')}` : sentence;
}

/** Its largest departure, to be read beside its place. */
export function whatOf(incident: Incident): string {
  return memberSentence(incident, incident.anomalies[0], placeOf(incident));
}

export function indicesOf({ detectors }: Incident): string {
  return [...new Set(detectors.flatMap(({ indices }) => indices))].join(', ') || 'Posted documents';
}

/** `7 anomalies of 4 detectors`, or the name of the one detector. */
export function extentOf({ detectors, anomaly_count: count }: Incident): string {
  const whose = detectors.length > 1 ? `${detectors.length} detectors` : detectors[0].name;
  return count > 1 ? `${countAnomalies(count)} of ${whose}` : whose;
}

/** `by ada, 5 min ago`. */
export function formatMark({ by, time }: Mark): string {
  return `${by === undefined ? '' : `by ${by}, `}${formatAgo(time)}`;
}
