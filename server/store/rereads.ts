import { randomBytes } from 'node:crypto';
import type { Collection } from './collection';

/** Says that unusual results were written, rescaled or deleted, so that their anomalies are to be read anew. */
export interface Reread {
  id: string;
  detector_id: string;
  /** The key of a run. Without it: all of the detector's. */
  run?: string;
  /** The first interval that it concerns. Without it: all. */
  from?: number;
  /** The first interval that is news, if any is. */
  news_from?: number;
  /** That of the step which asked. It waits until the run has a later one, and so has committed the step. */
  token?: number;
  /** The anomalies go, whether or not their results do. */
  forget?: true;
}

/** A queue that is only added to, so any number of instances can write for one detector. */
export class Rereads {
  constructor(private readonly collection: Collection<Reread>) {}

  add(...wanted: Array<Omit<Reread, 'id'>>): Promise<void> {
    const rereads = wanted.map((each) => ({
      ...each,
      id: `${Date.now()}-${randomBytes(6).toString('hex')}`,
    }));
    return this.collection.putAll(rereads.map((each) => [each.id, each]));
  }

  /** Oldest first. */
  list(): Promise<Reread[]> {
    return this.collection.list();
  }

  done(rereads: Reread[]): Promise<void> {
    return this.collection.deleteAll(rereads.map(({ id }) => id));
  }
}
