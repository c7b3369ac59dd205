import type { Anomaly } from '../../common/anomaly';
import type { Mark, Note, QuietingRule } from '../../common/incident';
import type { JsonObject } from '../../common/json';
import { ConditionalIndex, Overtaken, type Revised } from './conditional';
import type { Envelope } from './formats';
import type { OwnedIndex } from './owned_index';

export type Member = Anomaly & { open: boolean };

/** One detector's share of an incident. A viewer's incident is put together from the parts that they may see. */
export interface Part {
  detector_id: string;
  start: number;
  end: number;
  score: number;
  open: boolean;
  count: number;
  /** Its lead, its worst, and the first with each of its causes. */
  anomalies: Member[];
  /** Of its entities and causes. */
  labels?: string[];
}

/** A mark holds for the detectors that its author saw in the incident. */
export type Placed<M extends Mark> = M & { id: string; detectors: string[] };

export interface Marks {
  acknowledged: Array<Placed<Mark>>;
  notes: Array<Placed<Note>>;
  /** With the rules that it added, which may have been changed since. */
  expected: Array<Placed<Mark & { rules: QuietingRule[] }>>;
}

export interface StoredIncident extends Marks, Revised {
  id: string;
  /** Of the incidents that were merged into it. */
  former_ids: string[];
  parts: Part[];
}

export function covering<M extends { detectors: string[] }>(marks: M[], detectorIds: string[]): M[] {
  return marks.filter(({ detectors }) => detectors.some((id) => detectorIds.includes(id)));
}

function searchable({ id, former_ids, parts, ...marks }: StoredIncident): JsonObject & { key: string } {
  return {
    key: id,
    former_ids,
    parts: parts.map(({ anomalies, count, ...part }) => ({
      ...part,
      acknowledged: covering(marks.acknowledged, [part.detector_id]).length > 0,
      expected: covering(marks.expected, [part.detector_id]).length > 0,
    })),
  };
}

export class Incidents extends ConditionalIndex<StoredIncident> {
  constructor(index: OwnedIndex) {
    super(index, 'incident', searchable);
  }

  /** Also by the id of one that was merged into it. */
  async get(id: string): Promise<StoredIncident | undefined> {
    const [direct] = await this.getAll([id]);
    if (direct) return direct;
    const [heir] = await this.find({ term: { former_ids: id } }, 1);
    return heir && (await this.getAll([heir.id]))[0];
  }

  /** For showing only: the incidents have no revision. */
  async page(body: JsonObject, withLabels: boolean): Promise<{ total: number; incidents: StoredIncident[] }> {
    const { hits } = await this.index.search<Envelope>({
      ...body,
      track_total_hits: true,
      _source: { includes: ['driftwood'], excludes: withLabels ? [] : ['driftwood.value.parts.labels'] },
    });
    return { total: hits.total?.value ?? 0, incidents: hits.hits.map((hit) => this.valueOf(hit)) };
  }

  /** Reads, changes and writes, again if another writer came between. Undefined if there is no such incident. */
  async mark(id: string, change: (marks: Marks) => Partial<Marks>): Promise<StoredIncident | undefined> {
    for (;;) {
      const current = await this.get(id);
      if (!current) return undefined;
      const next = { ...current, ...change(current) };
      try {
        await this.write([next]);
        return next;
      } catch (error) {
        if (!(error instanceof Overtaken)) throw error;
      }
    }
  }
}
