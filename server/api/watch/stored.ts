import { createHash } from 'node:crypto';
import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { Watch } from '../../../common/watch';
import { indexPath } from '../../source/indices';
import type { Collection } from '../../store/store';
import type { Context } from '../context';

export interface Member {
  id: string;
  series: number;
  /** As planned. The detector may have been edited or deleted since. */
  config: DetectorConfig;
}

/** It is stored before its detectors, so that all who ask at one moment make the same ones. */
export interface StoredWatch extends Omit<Watch, 'state' | 'progress' | 'right' | 'detectors'> {
  owner?: string;
  /** Tells it from an earlier watch of the same indices. */
  edition: string;
  stage: 'making' | 'made' | 'removing';
  /** Where data that has ended is read to. */
  until?: number;
  members: Member[];
}

export const watchesOf = ({ store }: Context): Collection<StoredWatch> => store.collection('watch');

/** The request names `indices` what a detector names `source.indices`. */
export function inRequestTerms(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  throw new InputError(error.field.replace(/^source\./, ''), error.problem);
}

/** One spelling for the same indices. Their order counts only where some are excluded. */
export function tidyIndices(indices: string[]): string[] {
  const names = [...new Set(indexPath(indices).split(',').map(decodeURIComponent))];
  return names.some((name) => name.startsWith('-')) ? names : names.sort();
}

/** Each user has a watch of their own, since its detectors read with their rights. */
export function watchId(indices: string[], owner: string | undefined): string {
  const digest = createHash('sha256').update(JSON.stringify([owner, indices]));
  return `watch-${digest.digest('hex').slice(0, 16)}`;
}
