import type { Cluster } from '../../common/cluster';
import { MEGABYTE } from '../../common/byte_size';
import { DAY } from '../../common/duration';
import type { Mapping } from './mappings';
import { OwnedIndex } from './owned_index';
import { count, pathOf } from './queries';

export interface Generation {
  index: string;
  number: number;
  created_at: number;
}

export interface Rollover {
  megabytes: number;
  days: number;
}

type StoredSettings = Record<string, { settings: { index: { creation_date: string } } }>;

/** Indices behind one alias, of which the newest is written to: `<alias>-history-<date>-<number>`. */
export class ResultFamily {
  private readonly members = new Map<string, OwnedIndex>();

  constructor(
    private readonly cluster: Cluster,
    readonly alias: string,
    private readonly mapping: Mapping,
  ) {}

  member(index: string): OwnedIndex {
    const member =
      this.members.get(index) ??
      new OwnedIndex(this.cluster, `${index}-write`, this.mapping, index, this.alias);
    this.members.set(index, member);
    return member;
  }

  /** Oldest first. */
  async generations(): Promise<Generation[]> {
    const stored = await this.cluster.request<StoredSettings>({
      method: 'GET',
      path: pathOf([this.alias], '_settings/index.creation_date'),
      query: { ignore_unavailable: true, allow_no_indices: true },
    });
    return Object.entries(stored)
      .map(([index, { settings }]) => ({
        index,
        number: Number(/-history-[\d.]{10}-(\d+)$/.exec(index)?.[1]),
        created_at: Number(settings.index.creation_date),
      }))
      .filter(({ number }) => number > 0)
      .sort((a, b) => a.number - b.number || a.created_at - b.created_at);
  }

  /** The index to write to, which is made if there is none. */
  async newest(): Promise<string> {
    return (await this.generations()).at(-1)?.index ?? this.add(1);
  }

  /** Adds a generation if the newest holds results and has reached either limit. */
  async rollOver({ megabytes, days }: Rollover, now: number): Promise<void> {
    const newest = (await this.generations()).at(-1);
    if (!newest || (await count(this.cluster, [newest.index], { match_all: {} })) === 0) return;
    if (now - newest.created_at >= days * DAY || (await this.bytesOf(newest.index)) >= megabytes * MEGABYTE) {
      await this.add(newest.number + 1);
    }
  }

  async drop(index: string): Promise<void> {
    await this.cluster.request({ method: 'DELETE', path: `/${index}`, query: { ignore_unavailable: true } });
    this.members.delete(index);
  }

  /** The name follows from the number, so instances that add at once add the same index. */
  private async add(number: number): Promise<string> {
    const index = `${this.alias}-history-${new Date().toISOString().slice(0, 10).replaceAll('-', '.')}-${number}`;
    this.members.delete(index);
    await this.member(index).ensure();
    return index;
  }

  private async bytesOf(index: string): Promise<number> {
    const stats = await this.cluster.request<{ _all: { primaries: { store?: { size_in_bytes: number } } } }>({
      method: 'GET',
      path: pathOf([index], '_stats/store'),
    });
    return stats._all.primaries.store?.size_in_bytes ?? 0;
  }
}
