/** Incidents, cut down to what the caller may see. */
import pLimit from 'p-limit';
import { hasStatus } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { ForbiddenError, InputError, NotFoundError } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';
import { bucketed } from '../../engine/incidents/grouping/links';
import { ranked, withoutRepeats } from '../../engine/incidents/grouping/summary';
import { memberOf, partOf } from '../../jobs/incidents/parts';
import { isRequestFault } from '../../source/searcher';
import type { Member, Part, StoredIncident } from '../../store/incidents';
import type { Context } from '../context';
import { Sight } from './sight';

const DETECTORS_AT_ONCE = 4;
/** For a viewer with limits, so many of a detector's anomalies are checked in one request, the worst first. */
const MOST_CHECKED = 2000;

/** `only` is given where the caller may see less than its owner: all the anomalies that they may. */
export type SeenPart = Part & { only?: Member[] };

export interface Seen extends StoredIncident {
  parts: SeenPart[];
  /** Of the parts that are seen. */
  detectors: Map<string, Detector>;
}

/** Whether the caller's rights on the source may be narrower than those that its results were drawn with. */
export function needsCheck({ guard }: Context, { owner, source, earlier_sources }: Detector): boolean {
  if (!guard || guard.isAdministrator || guard.user.name === owner?.name) return false;
  return source.indices.length > 0 || earlier_sources !== undefined;
}

/** By incident. */
async function checkedParts(
  context: Context,
  detector: Detector,
  parts: Map<string, Part>,
  fields: string[],
): Promise<Map<string, SeenPart>> {
  if (!context.guard || !needsCheck(context, detector)) return parts;
  const sight = await Sight.of(context.guard, detector);
  const plain = (anomalies: Member[]): Member[] => anomalies.map((each) => sight.withoutHiddenNames(each));
  const listed = [...parts.values()].flatMap(({ anomalies }) => anomalies);
  if (await sight.seesAll([...parts.values()], listed, fields))
    return new Map([...parts].map(([id, part]) => [id, { ...part, anomalies: plain(part.anomalies) }]));
  const stored = await context.store.anomalies.membersOf([...parts.keys()], {
    most: MOST_CHECKED,
    detectors: [detector.id],
  });
  const keyOf = ({ task_id, id }: Member): string => `${task_id} ${id}`;
  const incidentOf = new Map(stored.map((anomaly) => [keyOf(anomaly), anomaly.incident ?? '']));
  const visible = plain(await sight.visible(stored.map(memberOf)));
  return new Map(
    bucketed(visible, (member) => incidentOf.get(keyOf(member))).map((only) => [
      incidentOf.get(keyOf(only[0])) ?? '',
      { ...partOf(only), only },
    ]),
  );
}

/** Where rights cannot be compared, nothing is shown. A fault of the cluster is passed on. */
function nothingIfRefused(error: unknown): Map<string, SeenPart> {
  if (
    error instanceof ForbiddenError ||
    error instanceof InputError ||
    hasStatus(error, 403) ||
    isRequestFault(error)
  )
    return new Map();
  throw error;
}

/** Leaves out those of which nothing is seen. `detectors` are from the catalog, and `fields` those that a filter names. */
export async function seenOf(
  context: Context,
  incidents: StoredIncident[],
  detectors: Detector[],
  fields: string[] = [],
): Promise<Seen[]> {
  const byId = new Map(detectors.map((detector) => [detector.id, detector]));
  const entries = incidents.flatMap(({ id, parts }) => parts.map((part): [string, Part] => [id, part]));
  const limit = pLimit(DETECTORS_AT_ONCE);
  const checked = new Map<string, Map<string, SeenPart>>();
  await Promise.all(
    bucketed(entries, ([, part]) => part.detector_id).map(async (own) => {
      const detector = byId.get(own[0][1].detector_id);
      if (detector)
        checked.set(
          detector.id,
          await limit(() => checkedParts(context, detector, new Map(own), fields)).catch(nothingIfRefused),
        );
    }),
  );
  return incidents.flatMap((incident) => {
    const parts = incident.parts.flatMap(
      ({ detector_id }) => checked.get(detector_id)?.get(incident.id) ?? [],
    );
    const seen = new Map(parts.map(({ detector_id: id }) => [id, byId.get(id) as Detector]));
    return parts.length > 0 ? [{ ...incident, parts, detectors: seen }] : [];
  });
}

export function notFound(id: string, { guard }: Context): NotFoundError {
  const why = guard ? ', or you may see no part of it' : '';
  return new NotFoundError(
    `No incident has the id ${id}. Its results may have expired or been deleted${why}.`,
  );
}

export async function findIncident(id: string, context: Context): Promise<Seen> {
  const stored = await context.store.incidents.get(id);
  const ids = stored?.parts.map(({ detector_id }) => detector_id) ?? [];
  const [seen] = stored ? await seenOf(context, [stored], await context.catalog.among(ids)) : [];
  if (seen) return seen;
  throw notFound(id, context);
}

/** All that are seen, up to the worst 10,000; the lead first, and then the worst. */
export async function membersOf({ id, parts }: Seen, { store }: Context): Promise<Member[]> {
  const long = parts.filter(({ only, count, anomalies }) => !only && count > anomalies.length);
  const options = { most: LIMITS.resultWindow, detectors: long.map(({ detector_id }) => detector_id) };
  const loaded = await store.anomalies.membersOf(long.length > 0 ? [id] : [], options);
  const listed = parts.flatMap(({ only, anomalies }) => only ?? anomalies);
  const known = new Set(listed.map(({ task_id, id: each }) => `${task_id} ${each}`));
  // The causes of those that are not listed were not checked.
  const rest = loaded
    .filter((each) => !known.has(`${each.task_id} ${each.id}`))
    .map((each) => ({ ...memberOf(each), explanation: undefined }));
  return ranked(withoutRepeats([...listed, ...rest]));
}
