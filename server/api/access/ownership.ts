/** What saving a detector takes on a secured cluster, and whose it is afterwards. */
import type { Detector } from '../../../common/detector';
import { ConflictError, ForbiddenError } from '../../../common/errors';
import { ADMINISTRATOR_ROLE } from '../../../common/access';
import type { SourceIndices } from '../../../common/source';
import { flag } from '../../../common/spellings';
import { modelFingerprint } from '../../engine/state/fingerprint';
import { accountOf } from '../../jobs/identity';
import type { Store } from '../../store/store';
import { sameJson } from '../catalog/changes';
import type { Guard } from './guard';
import { searchRefusal, writeRefusal } from './probes';

function indicesOf({ source: { indices, indices_options } }: Detector): SourceIndices {
  return { indices, indices_options };
}

/** All that decides which of the owner's data end up in results. */
function reading(detector: Detector): unknown {
  const {
    page_size,
    chunk_ms,
    late_window_ms,
    max_empty_searches,
    query = { match_all: {} },
    ...source
  } = detector.source;
  return [source, query, modelFingerprint(detector)];
}

function customAliases(detector: Detector, store: Store): string[] {
  const { series, flattened } = store.results.familiesOf(detector);
  return detector.results.index ? [series.alias, ...(flattened ? [flattened.alias] : [])] : [];
}

function writing(detector: Detector, store: Store): unknown {
  return [customAliases(detector, store), detector.results.pipeline];
}

/** The job user writes the results, and must write nowhere and in no way that the owner could not. */
async function requireOutputs(detector: Detector, guard: Guard, store: Store): Promise<void> {
  if (detector.results.pipeline && !guard.isAdministrator) {
    throw new ForbiddenError(
      `An ingest pipeline runs with the rights of the job user, so it takes the role ${ADMINISTRATOR_ROLE}; remove the pipeline.`,
    );
  }
  for (const alias of customAliases(detector, store)) {
    const reason =
      (await searchRefusal(guard.caller, { indices: [alias] })) ?? (await writeRefusal(guard.caller, alias));
    if (reason)
      throw new ForbiddenError(`You need the rights to read and write the result index ${alias}: ${reason}`);
  }
}

/** The detector as the caller's own, if they may have it. */
export async function claimed(detector: Detector, guard: Guard, store: Store): Promise<Detector> {
  if (detector.source.indices.length > 0) {
    const refusal = await guard.sourceRefusal(detector.source, guard.owner);
    if (refusal) throw new ForbiddenError(refusal);
    await guard.identity.requireFaithful(guard.user, detector, () => accountOf(guard.caller));
  }
  await requireOutputs(detector, guard, store);
  return { ...detector, owner: guard.owner };
}

/** For the query of every route whose change can make the caller the owner. */
export const takeOverFields = {
  take_over: flag.optional().describe("Confirm a change that deletes another owner's results and model."),
};

export interface Succession {
  detector: Detector;
  /** The results, the model and the alerts are the earlier owner's, and must go before it is saved. */
  handedOver: boolean;
}

/** Whoever changes what a detector reads, or where it writes, becomes its owner. */
export async function succession(
  current: Detector,
  next: Detector,
  guard: Guard,
  store: Store,
  confirmed: boolean = false,
): Promise<Succession> {
  const readsNothingNew = next.source.indices.length === 0 || sameJson(reading(current), reading(next));
  const keepsOwner =
    current.owner && readsNothingNew && sameJson(writing(current, store), writing(next, store));
  const detector = keepsOwner ? next : await claimed(next, guard, store);
  const [live, tasks] = await Promise.all([store.runs.live(current.id), store.runs.historical(current.id)]);
  if (current.owner && current.owner.name !== detector.owner?.name) {
    if (!confirmed) {
      throw new ConflictError(
        `This change makes you the owner of ${current.name} in place of ${current.owner.name}, and deletes its ` +
          'results, model, shares and alerts; confirm it with take_over=true, or change a copy',
      );
    }
    if (live?.open || tasks.some(({ open }) => open)) {
      throw new ConflictError(
        `This change makes you the owner of ${current.name} and deletes its results; stop or close it first`,
      );
    }
    return {
      detector: { ...detector, shared_with: undefined, earlier_sources: undefined },
      handedOver: true,
    };
  }
  const drawnOn = live || tasks.length > 0 ? [...(current.earlier_sources ?? []), indicesOf(current)] : [];
  const earlier = drawnOn.filter(
    (source) => source.indices.length > 0 && !sameJson(source, indicesOf(detector)),
  );
  return {
    detector: { ...detector, earlier_sources: earlier.length > 0 ? earlier : undefined },
    handedOver: false,
  };
}
