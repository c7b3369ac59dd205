/** Work on a checkpoint that no engine holds. */
import type { DetectorConfig } from '../../../common/detector';
import type { Rescale } from '../../../common/score';
import { Categorizer } from '../categories/categorizer';
import type { Checkpoint, Shelf } from '../contract';
import { openModel } from '../models/open';
import { plansOf } from '../plan';
import { standingRescale } from '../scores/normalize';
import { readHead, writeHead } from './checkpoint';

const MODELS_AT_ONCE = 100;
/** The position of the shelf key in a saved entry. */
const KEY = 5;

/**
 * Opens every model, and throws `CheckpointError` at the first that cannot be read. With `rewrites`, those that
 * today's format spells differently are shelved anew, and the checkpoint that it gives names them.
 */
export async function reopened(
  config: DetectorConfig,
  checkpoint: Checkpoint,
  shelf: Shelf,
  rewrites: boolean,
): Promise<Checkpoint> {
  const head = readHead(config, checkpoint.head);
  if (config.categorization && head.categorizer?.length)
    head.categorizer = Categorizer.restore(config.categorization, head.categorizer).save();
  for (const [p, plan] of plansOf(config).entries()) {
    const shelved = head.rosters[p].entries.filter((entry) => entry[KEY]);
    for (let at = 0; at < shelved.length; at += MODELS_AT_ONCE) {
      const entries = shelved.slice(at, at + MODELS_AT_ONCE);
      const saved = await shelf.get(entries.map((entry) => entry[KEY] as string));
      const changed = entries.flatMap((entry, e) => {
        const model = openModel(plan, saved[e]);
        const bytes = rewrites ? model.save() : saved[e];
        model.release?.();
        return Buffer.compare(bytes, saved[e]) === 0 ? [] : [{ entry, bytes }];
      });
      const keys = await shelf.put(changed.map(({ bytes }) => bytes));
      changed.forEach(({ entry }, c) => (entry[KEY] = keys[c]));
    }
  }
  if (!rewrites) return checkpoint;
  const keys = head.rosters.flatMap(({ entries }) => entries.flatMap((entry) => entry[KEY] ?? []));
  return { head: writeHead(config, head), keys };
}

/** The head with the log categories of a `later` one, whose ids stored results name. */
export function withCategoriesOf(config: DetectorConfig, head: Uint8Array, later: Uint8Array): Uint8Array {
  const { categorization } = config;
  const [own, { categorizer }] = [readHead(config, head), readHead(config, later)];
  if (!categorization || !own.categorizer || !categorizer) return head;
  return writeHead(config, {
    ...own,
    categorizer: Categorizer.recounted(categorization, categorizer, own.categorizer),
  });
}

/** What takes stored scores back to where they stood at the head. */
export function rescaleAt(config: DetectorConfig, head: Uint8Array): Rescale[] {
  const { normalization, cursor } = readHead(config, head).ledger;
  return cursor === undefined || normalization.worst === 0
    ? []
    : [standingRescale(normalization, config, cursor)];
}
