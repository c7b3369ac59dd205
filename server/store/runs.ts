import type { SearchReply } from '../../common/cluster';
import type { JsonObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import type { Run } from '../../common/run';
import { seal, unseal, type Envelope } from './formats';
import type { OwnedIndex } from './owned_index';
import { all, count, refresh } from './queries';
import { isActive, type StoredRun } from './stored_run';
import { ENDED_STATES, taskOf } from './tasks';

/** What the scheduler knows of a run that is open, or still held. */
export interface ActiveRun {
  key: string;
  kind: Run['kind'];
  instance?: string;
  signal: number;
  /** It is closed, and only waits for a runner to finish up. */
  closing?: boolean;
}

/** How far a run has come. */
export type Standing = Pick<
  StoredRun,
  'cursor' | 'open' | 'token' | 'state' | 'feed' | 'started_at' | 'lease'
> & {
  model?: { model_count: number };
};

const STANDING = ['cursor', 'open', 'token', 'state', 'feed', 'started_at', 'lease', 'model.model_count'];

export function liveKey(detectorId: string): string {
  return `live:${detectorId}`;
}

/** The id of a run's document. */
export function keyOf(run: Run): string {
  return run.kind === 'live' ? liveKey(run.detector_id) : run.task_id;
}

function documentOf(run: StoredRun): Envelope & JsonObject {
  const schedule = {
    active: isActive(run),
    kind: run.kind,
    instance: run.lease?.instance,
    signal: run.signal,
    targets: Object.values(run.targets),
  };
  return { ...taskOf(run, run), schedule, ...seal('run', run) };
}

export class Runs {
  constructor(private readonly index: OwnedIndex) {}

  async get(key: string): Promise<StoredRun | undefined> {
    return (await this.getAll([key]))[0];
  }

  live(detectorId: string): Promise<StoredRun | undefined> {
    return this.get(liveKey(detectorId));
  }

  /** In the order given. */
  liveOf(detectorIds: string[]): Promise<Array<StoredRun | undefined>> {
    return this.getAll(detectorIds.map(liveKey));
  }

  /** By key, without the bulk of each run. */
  async standings(keys: string[]): Promise<Map<string, Standing | undefined>> {
    const stored = await this.index.getAll<{ driftwood: { value: Standing } }>(
      keys,
      STANDING.map((field) => `driftwood.value.${field}`),
    );
    return new Map(keys.map((key, position) => [key, stored[position]?.value.driftwood.value]));
  }

  /** A detector's historical runs, newest first. */
  async historical(detectorId: string): Promise<StoredRun[]> {
    const { hits } = await this.index.search({
      size: 100,
      _source: false,
      query: all({ term: { detector_id: detectorId } }, { term: { 'schedule.kind': 'historical' } }),
      sort: [{ execution_start_time: 'desc' }],
    });
    return (await this.getAll(hits.hits.map((hit) => hit._id))).filter((run) => run !== undefined);
  }

  /** Each detector's newest historical run, by the detector's id. */
  async newestHistorical(detectorIds: string[]): Promise<Map<string, StoredRun>> {
    const { hits } = await this.index.search({
      size: detectorIds.length,
      _source: false,
      query: all({ terms: { detector_id: detectorIds } }, { term: { 'schedule.kind': 'historical' } }),
      collapse: { field: 'detector_id' },
      sort: [{ execution_start_time: 'desc' }],
    });
    const runs = await this.getAll(hits.hits.map((hit) => hit._id));
    return new Map(runs.flatMap((run) => (run ? [[run.detector_id, run]] : [])));
  }

  /** A user's search over runs in the shape of OpenSearch's tasks, which the hits have too. */
  async search<A = unknown>(body: JsonObject): Promise<SearchReply<JsonObject, A>> {
    await this.index.ensure();
    // So that it never shows an older state than a get has. Without, the answer is only a moment late.
    await refresh(this.index.cluster, [this.index.alias]).catch(() => undefined);
    const reply = await this.index.search<JsonObject, A>(body);
    for (const hit of reply.hits.hits) {
      delete hit._source?.driftwood;
      delete hit._source?.schedule;
      if (typeof hit._source?.task_id === 'string') hit._id = hit._source.task_id;
    }
    return reply;
  }

  /** Writes with `if_seq_no`, again if another writer came between. Undefined from `change` writes nothing. */
  async update(
    key: string,
    change: (current: StoredRun | undefined) => StoredRun | undefined,
    mustBeSearchable: (run: StoredRun) => boolean = () => true,
  ): Promise<StoredRun | undefined> {
    const changeDocument = (current: Envelope | undefined): Envelope | undefined => {
      const next = change(current && unseal<StoredRun>('run', current));
      return next && documentOf({ ...next, updated_at: Date.now() });
    };
    const written = await this.index.update(key, changeDocument, (document) =>
      mustBeSearchable(unseal<StoredRun>('run', document)),
    );
    return written && unseal<StoredRun>('run', written);
  }

  async active(): Promise<ActiveRun[]> {
    const { hits } = await this.index.search({
      size: LIMITS.resultWindow,
      _source: false,
      docvalue_fields: ['schedule.kind', 'schedule.instance', 'schedule.signal', 'state'],
      query: { term: { 'schedule.active': true } },
    });
    return hits.hits.map(({ _id, fields = {} }) => ({
      key: _id,
      kind: fields['schedule.kind'][0] as Run['kind'],
      instance: fields['schedule.instance']?.[0] as string | undefined,
      signal: fields['schedule.signal'][0] as number,
      closing: ENDED_STATES.includes(fields.state?.[0] as string),
    }));
  }

  /** Whether an active run may still write results to the index. */
  async writesTo(index: string): Promise<boolean> {
    const query = all({ term: { 'schedule.active': true } }, { term: { 'schedule.targets': index } });
    return (await count(this.index.cluster, [this.index.alias], query)) > 0;
  }

  async delete(key: string): Promise<void> {
    await this.index.delete(key);
  }

  private async getAll(keys: string[]): Promise<Array<StoredRun | undefined>> {
    const stored = await this.index.getAll<Envelope>(keys);
    return stored.map((each) => each && unseal<StoredRun>('run', each.value));
  }
}
