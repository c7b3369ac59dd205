import { UserError } from '../../common/errors';

type Migration = (value: unknown) => unknown;

/**
 * For each kind of stored document, the steps from format 1 to today's: entry 0 turns format 1 into
 * format 2. A document is migrated when it is read, and written in today's format.
 */
const MIGRATIONS = {
  detector: [],
  run: [],
  document: [],
  category: [],
  anomaly: [],
  incident: [],
  checkpoint: [],
} satisfies Record<string, Migration[]>;

export type StoredKind = keyof typeof MIGRATIONS;

/** Our part of a stored document, which OpenSearch does not index. Fields to search by sit beside it. */
export interface Envelope {
  driftwood: { format: number; value: unknown };
}

export function seal(kind: StoredKind, value: unknown): Envelope {
  return { driftwood: { format: MIGRATIONS[kind].length + 1, value } };
}

export function unseal<T>(kind: StoredKind, { driftwood: { format, value } }: Envelope): T {
  const migrations: Migration[] = MIGRATIONS[kind];
  if (format > migrations.length + 1) {
    throw new UserError(
      `A stored ${kind} has format ${format}, from a later release of Driftwood; upgrade this instance`,
      503,
    );
  }
  return migrations.slice(format - 1).reduce((older, migrate) => migrate(older), value) as T;
}
