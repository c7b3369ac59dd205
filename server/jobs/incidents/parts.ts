/** An incident as it is stored, from its anomalies. */
import { whereKey } from '../../../common/causes';
import { INCIDENT_LIMITS } from '../../../common/incident';
import { labelOf } from '../../../common/result_keys';
import { bucketed } from '../../engine/incidents/grouping/links';
import { ranked, withoutRepeats } from '../../engine/incidents/grouping/summary';
import type { StoredAnomaly } from '../../store/anomalies';
import type { Marks, Member, Part, StoredIncident } from '../../store/incidents';

const MOST_LABELS = 50_000;
const MOST_FORMER_IDS = 10_000;

/** Without what only jobs need. */
export function memberOf(anomaly: StoredAnomaly): Member {
  const { run, source, written_at, incident, incident_since, heard, searched, search_at, ...rest } = anomaly;
  const { change, revision, within, ...member } = rest;
  return member;
}

export function labelsOf({ entity, explanation }: Member): string[] {
  const values = (explanation?.causes ?? []).flatMap(({ where }) => Object.entries(where));
  return [...entity, ...values.map(([name, value]) => ({ name, value }))].map(labelOf);
}

/** Of one detector's anomalies, of which there is at least one. */
export function partOf(anomalies: Member[]): Part {
  const members = ranked(withoutRepeats(anomalies));
  const byCause = bucketed(
    members,
    ({ explanation }) => explanation && whereKey(explanation.causes[0]?.where ?? {}),
  );
  const listed = [
    ...members.slice(0, INCIDENT_LIMITS.listedAnomalies),
    ...byCause.slice(0, INCIDENT_LIMITS.causes).map(([first]) => first),
  ];
  return {
    detector_id: members[0].detector_id,
    start: members.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: members.reduce((last, { end }) => Math.max(last, end), -Infinity),
    score: members.reduce((worst, { score }) => Math.max(worst, score), 0),
    open: members.some(({ open }) => open),
    count: members.length,
    anomalies: [...new Set(listed)],
    labels: [...new Set(members.flatMap(labelsOf))].slice(0, MOST_LABELS),
  };
}

/** `merged` are the incidents that it takes in, whose marks pass to it. A mark goes with the last of its detectors. */
export function incidentOf(
  id: string,
  anomalies: StoredAnomaly[],
  stored: StoredIncident | undefined,
  merged: Array<Partial<StoredIncident> & { id: string }>,
): StoredIncident {
  const parts = bucketed(anomalies.map(memberOf), ({ detector_id }) => detector_id).map(partOf);
  const present = new Set(parts.map(({ detector_id }) => detector_id));
  const marks = <Kind extends keyof Marks>(kind: Kind): Marks[Kind] =>
    bucketed(
      [stored, ...merged].flatMap((each): Array<Marks[keyof Marks][number]> => each?.[kind] ?? []),
      (mark) => mark.id,
    )
      .map(([mark]) => ({ ...mark, detectors: mark.detectors.filter((each) => present.has(each)) }))
      .filter(({ detectors }) => detectors.length > 0)
      .sort((a, b) => a.time - b.time) as Marks[Kind];
  const formerIds = [
    ...(stored?.former_ids ?? []),
    ...merged.flatMap((each) => [each.id, ...(each.former_ids ?? [])]),
  ];
  return {
    id,
    revision: stored?.revision,
    former_ids: [...new Set(formerIds)].slice(0, MOST_FORMER_IDS),
    parts: parts.sort((a, b) => (a.detector_id < b.detector_id ? -1 : 1)),
    acknowledged: marks('acknowledged'),
    notes: marks('notes'),
    expected: marks('expected'),
  };
}
