/** Works off the queue of rereads, and closes the anomalies that their runs have passed. */
import type { Detector } from '../../../common/detector';
import { LAST_TIME, SECOND } from '../../../common/duration';
import { bucketed } from '../../engine/incidents/grouping/links';
import { changed } from '../../store/anomalies';
import { all, not } from '../../store/queries';
import type { Reread } from '../../store/rereads';
import { liveKey, type Standing } from '../../store/runs';
import type { Store } from '../../store/store';
import { foldResults } from './folding';
import { withSearchIfDue } from './search_times';

/** Of one detector in one pass. */
const BATCHES = 10;
const MOST_CLOSED = 10_000;
const RETRY_MS = 2 * SECOND;

const isTask = (key: string): boolean => !key.startsWith(liveKey(''));

/** How far a run's results count. Those of a task that is no longer listed all do. */
export function reachOf(key: string, run: Standing | undefined): { cursor: number; over: boolean } {
  if (!run) return { cursor: isTask(key) ? LAST_TIME : -LAST_TIME, over: true };
  return { cursor: run.cursor ?? -LAST_TIME, over: !run.open && (isTask(key) || run.state === 'FINISHED') };
}

async function runKeysOf(store: Store, detector: Detector, rereads: Reread[]): Promise<string[]> {
  const named = rereads.flatMap(({ run }) => run ?? []);
  if (named.length === rereads.length) return [...new Set(named)];
  const tasks = (await store.runs.historical(detector.id)).map(({ task_id }) => task_id).reverse();
  const known = await store.anomalies.runsOf(detector.id);
  return [...new Set([liveKey(detector.id), ...tasks, ...known, ...named])];
}

/** Removes what earlier analyses found in a task's period. What it has found again takes over their incidents first. */
async function replaceEarlier(store: Store, detectorId: string, key: string, run: Standing): Promise<void> {
  const query = all(
    { term: { detector_id: detectorId } },
    not({ terms: { run: [key, liveKey(detectorId)] } }),
    { range: { execution_end_time: { lt: run.started_at } } },
    { range: { start: { lt: run.feed?.until } } },
    { range: { end: { gt: run.feed?.from } } },
  );
  const earlier = bucketed(await store.anomalies.find(query), ({ series_id }) => series_id);
  if (earlier.length === 0) return;
  const bySeries = new Map(earlier.map((same) => [same[0].series_id, same]));
  const waiting = await store.anomalies.find(
    all({ term: { run: key } }, not({ exists: { field: 'incident' } })),
  );
  const heirs = waiting.flatMap((anomaly) => {
    const { incident, incident_since } =
      bySeries.get(anomaly.series_id)?.find(({ start, end }) => start < anomaly.end && anomaly.start < end) ??
      {};
    return incident ? { ...anomaly, incident, incident_since } : [];
  });
  await store.anomalies.write(heirs);
  await store.anomalies.remove(query);
}

async function* reread(store: Store, detectorId: string, rereads: Reread[]): AsyncGenerator<void> {
  const detector = (await store.detectors.get(detectorId))?.value;
  const forgotten = detector ? rereads.findLastIndex(({ forget }) => forget) : rereads.length;
  if (forgotten >= 0) await store.anomalies.remove({ term: { detector_id: detectorId } });
  const wanted = rereads.slice(forgotten + 1);
  for (const key of detector ? await runKeysOf(store, detector, wanted) : []) {
    const run = (await store.runs.standings([key])).get(key);
    const asked = wanted.filter((each) => (each.run ?? key) === key);
    yield* foldResults({
      store,
      detector: detector as Detector,
      taskId: isTask(key) ? key : undefined,
      from: Math.max(-LAST_TIME, Math.min(...asked.map(({ from }) => from ?? -Infinity))),
      newsFrom: Math.min(...asked.map(({ news_from }) => news_from ?? Infinity)),
      ...reachOf(key, run),
    });
    if (isTask(key) && run?.state === 'FINISHED') await replaceEarlier(store, detectorId, key, run);
  }
  await store.rereads.done(rereads);
}

export class Rereading {
  /** By detector. */
  private readonly underWay = new Map<string, AsyncGenerator<void>>();
  private readonly retryAt = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly complain: (error: unknown) => void,
  ) {}

  get isUnderWay(): boolean {
    return this.underWay.size > 0;
  }

  /** Forgets what was begun, which another instance may have done since. */
  drop(): void {
    this.underWay.clear();
  }

  /** Gives the detectors whose anomalies are behind their results still. One that fails holds up no other. */
  async advance(rereads: Reread[]): Promise<Set<string>> {
    const { store, underWay, retryAt } = this;
    const runs = await store.runs.standings([...new Set(rereads.flatMap(({ run }) => run ?? []))]);
    const isCommitted = ({ run: key = '', token = -1 }: Reread): boolean => {
      const run = runs.get(key);
      return !run?.lease || run.token > token;
    };
    const behind = new Set<string>();
    for (const asked of bucketed(rereads.filter(isCommitted), ({ detector_id }) => detector_id)) {
      const [{ detector_id: id }] = asked;
      const resumed = underWay.get(id);
      behind.add(id);
      if ((retryAt.get(id) ?? 0) > Date.now()) continue;
      retryAt.delete(id);
      underWay.delete(id);
      try {
        const work = resumed ?? reread(store, id, asked);
        let done: boolean | undefined;
        for (let batch = 0; batch < BATCHES && !done; batch++) ({ done } = await work.next());
        if (!done) underWay.set(id, work);
        else if (!resumed) behind.delete(id);
      } catch (error) {
        retryAt.set(id, Date.now() + RETRY_MS);
        this.complain(error);
      }
    }
    for (const id of underWay.keys()) if (!behind.has(id)) underWay.delete(id);
    return behind;
  }
}

/** `cursors`: by run, how far it had scored before the rereads were listed, so that no later record is missed. */
export async function closePassed(
  store: Store,
  cursors: Map<string, number>,
  behind: Set<string>,
): Promise<void> {
  if (cursors.size === 0) return;
  const open = [{ term: { open: true } }, not({ terms: { detector_id: [...behind] } })];
  const should = [...cursors].map(([run, cursor]) =>
    all({ term: { run } }, { range: { closes_at: { lte: cursor } } }),
  );
  const now = Date.now();
  const passed = await store.anomalies.find(
    all(...open, { bool: { should: should.slice(0, 300) } }),
    MOST_CLOSED,
  );
  await store.anomalies.write(
    passed.map((before) => {
      const closed = changed({ ...before, open: false }, {});
      return before.searched || before.search_at ? withSearchIfDue(closed, before, now) : closed;
    }),
  );
}
