import { ClusterError } from '../../../common/cluster';
import { InputError, messageOf, UserError } from '../../../common/errors';
import type { FaultKind } from '../../../common/run';
import { FIELD_MISSING } from '../../source/access/field_watch';
import { STAND_IN_DIFFERS } from '../stand_in';
import type { Fault } from '../threads/protocol';

const LONGEST_MESSAGE = 2000;

/** Marks an error as one of reading the user's data, where any other is one of our own indices. */
export class SourceError extends Error {
  constructor(override readonly cause: unknown) {
    const isAboutIndices = cause instanceof InputError && cause.field === 'source.indices';
    super(isAboutIndices ? cause.problem.replace(/^./, (first) => first.toUpperCase()) : messageOf(cause));
  }
}

export class SourceFilling extends Error {
  constructor() {
    super('The source was missing or has lost recent documents, and may still be being filled');
  }
}

/** What a partition of the run has met. */
export class RelayedFault extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

export function fromSource<T>(reading: Promise<T>): Promise<T> {
  return reading.catch((error) => {
    throw error instanceof ClusterError || error instanceof UserError ? new SourceError(error) : error;
  });
}

function sourceFault(error: unknown): FaultKind {
  if (error instanceof InputError)
    return error.field === 'source.indices' ? 'source_missing' : 'source_query';
  const { status, type } = error as ClusterError | UserError;
  if (type === FIELD_MISSING) return 'field_missing';
  if (type === STAND_IN_DIFFERS) return 'impersonation';
  if (status === 401 || status === 403) return 'source_forbidden';
  if (!(error instanceof ClusterError)) return 'source_query';
  if (error.type === 'index_not_found_exception' || error.type === 'index_closed_exception')
    return 'source_missing';
  // A 404 of another kind is a scroll or a point in time that has expired.
  return error.transient || status === 404 ? 'cluster_unavailable' : 'source_query';
}

/** Undefined where the source's index is missing. */
export function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error) => (kindOf(error) === 'source_missing' ? undefined : Promise.reject(error)));
}

function kindOf(error: unknown): FaultKind {
  if (error instanceof RelayedFault) return error.fault.kind;
  if (error instanceof SourceFilling) return 'source_filling';
  if (error instanceof SourceError) return sourceFault(error.cause);
  if (!(error instanceof ClusterError)) return 'internal';
  if (error.type === 'cluster_block_exception' && error.status !== 503) return 'write_blocked';
  return error.transient ? 'cluster_unavailable' : 'write_refused';
}

const LASTING = new Set<FaultKind>([
  'source_query',
  'source_forbidden',
  'field_missing',
  'impersonation',
  'write_refused',
  'internal',
]);

export function faultOf(error: unknown): Fault {
  const kind = kindOf(error);
  return { kind, message: messageOf(error).slice(0, LONGEST_MESSAGE), lasting: LASTING.has(kind) };
}
