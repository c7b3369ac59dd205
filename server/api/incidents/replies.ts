import { unitOf } from '../../../common/feature_unit';
import {
  INCIDENT_LIMITS,
  type Incident,
  type IncidentAnomaly,
  type IncidentDetail,
  type Mark,
  type NamedFeature,
} from '../../../common/incident';
import { severityOf } from '../../../common/result';
import { describeAnomaly, explanationOf, ranked, summaryOf } from '../../engine/incidents/grouping/summary';
import { covering, type Member, type Placed } from '../../store/incidents';
import type { Context } from '../context';
import { membersOf, type Seen } from './seen';

function anomalyReply(member: Member): IncidentAnomaly {
  const { id, detector_id, task_id, analysis_index, series_id, entity, category, start, end } = member;
  const {
    intervals,
    alarms,
    score,
    open,
    peaks: [peak],
  } = member;
  return {
    ...{ id, detector_id, task_id, analysis_index, series_id, entity, category, start, end },
    state: open ? 'open' : 'closed',
    ...{ intervals, alarms, score },
    sentence: describeAnomaly(member, peak.record),
    peak,
  };
}

/** The first that holds for a part that is seen. */
export function markOf(marks: Array<Placed<Mark>>, { detectors }: Seen): Mark | undefined {
  const [mark] = covering(marks, [...detectors.keys()]);
  return mark && { by: mark.by, time: mark.time };
}

/** Words may quote whatever their author saw, so others must see all of that. */
export function mayRead({ by, detectors }: Placed<Mark>, { parts }: Seen, { user }: Context): boolean {
  return (
    by === user || detectors.every((id) => parts.some(({ detector_id, only }) => detector_id === id && !only))
  );
}

export function mayDelete({ by }: Mark, { guard, user }: Context): boolean {
  return !guard || guard.isAdministrator || by === user;
}

function notesOf(seen: Seen, context: Context): IncidentDetail['notes'] {
  return seen.notes
    .filter((note) => mayRead(note, seen, context))
    .map(({ detectors, ...note }) => ({ ...note, deletable: mayDelete(note, context) }));
}

const listedIn = ({ parts }: Seen): Member[] => ranked(parts.flatMap(({ anomalies }) => anomalies));

function featureOf({ detector_id, peaks }: Member, { detectors }: Seen): NamedFeature {
  const { feature_id } = peaks[0].record;
  const features = detectors.get(detector_id)?.analyses.flatMap((analysis) => analysis.features);
  const feature = features?.find(({ id }) => id === feature_id);
  return { name: feature?.name ?? feature_id, function: feature?.function, unit: feature && unitOf(feature) };
}

export function incidentReply(seen: Seen, context: Context): Incident {
  const { id, parts } = seen;
  const listed = listedIn(seen);
  const { sentence, causes, symptoms, verdict, reason } = summaryOf(listed);
  const score = Math.max(...parts.map((part) => part.score));
  return {
    id,
    start: Math.min(...parts.map(({ start }) => start)),
    end: Math.max(...parts.map(({ end }) => end)),
    state: parts.some(({ open }) => open) ? 'open' : 'closed',
    score,
    severity: severityOf(score),
    sentence,
    anomalies: listed.slice(0, INCIDENT_LIMITS.listedAnomalies).map(anomalyReply),
    anomaly_count: parts.reduce((sum, { count }) => sum + count, 0),
    causes: causes.map((cause) => {
      const explained = listed.find((member) => member.id === cause.anomaly_id);
      return { ...cause, feature: explained && featureOf(explained, seen) };
    }),
    ...{ symptoms, verdict, reason },
    detectors: [...seen.detectors.values()].map((detector) => ({
      id: detector.id,
      name: detector.name,
      indices: detector.source.indices,
      interval_ms: detector.interval_ms,
      time_zone: detector.model.time_zone,
      right: context.catalog.rightTo(detector),
    })),
    acknowledged: markOf(seen.acknowledged, seen),
    expected: markOf(seen.expected, seen),
    note_count: notesOf(seen, context).length,
  };
}

export async function detailReply(
  seen: Seen,
  context: Context,
  { offset, size } = { offset: 0, size: 100 },
): Promise<IncidentDetail> {
  const incident = incidentReply(seen, context);
  const explanation = explanationOf(listedIn(seen), incident.causes);
  return {
    ...incident,
    anomalies: (await membersOf(seen, context)).slice(offset, offset + size).map(anomalyReply),
    notes: notesOf(seen, context),
    search: explanation && {
      fields: explanation.fields,
      left_out: explanation.left_out,
      compared_with: explanation.compared_with,
    },
  };
}
