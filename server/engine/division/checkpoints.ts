/** A checkpoint taken apart by entity, and put together again. Only heads are rewritten: the models stay on the shelf. */
import type { DetectorConfig } from '../../../common/detector';
import { ownerIn, type Ranges } from '../../../common/ranges';
import type { Checkpoint } from '../contract';
import { plansOf } from '../plan';
import { Census } from '../state/census';
import { readHead, writeHead, type Head } from '../state/checkpoint';
import type { SavedRegistry } from '../state/entity_registry';
import type { Totals } from './tally';

function checkpointOf(config: DetectorConfig, head: Head): Checkpoint {
  const keys = head.rosters.flatMap(({ entries }) => entries.flatMap(([, , , , , key]) => key ?? []));
  return { head: writeHead(config, head), keys };
}

export function split(
  config: DetectorConfig,
  head: Uint8Array,
  ranges: Ranges,
): { parts: Checkpoint[]; totals: Totals } {
  const { ledger, rosters } = readHead(config, head);
  const [ownerOf, count] = [ownerIn(ranges), ranges.bounds.length + 1];
  const owned = plansOf(config).map(({ splits }, p) => {
    const position = splits.indexOf(ranges.field);
    const byOwner = Array.from({ length: count }, (): SavedRegistry['entries'] => []);
    for (const entry of rosters[p].entries) byOwner[ownerOf(entry[0][position])].push(entry);
    return byOwner;
  });
  const parts = Array.from({ length: count }, (_, index) => {
    const own = rosters.map((roster, p) => ({ ...roster, entries: owned[p][index] }));
    const offsets = rosters.map(({ entries }, p) => entries.length - count * own[p].entries.length);
    const share = { index, count, offsets };
    return checkpointOf(config, { ledger: { ...ledger, share, peakBytes: 0 }, rosters: own, intake: [] });
  });
  const { cursor, tick, ...totals } = ledger;
  return { parts, totals };
}

/** The parts must stand at the same interval. */
export function joined(config: DetectorConfig, parts: Uint8Array[], totals: Totals): Checkpoint {
  const heads = parts.map((part) => readHead(config, part));
  const tick = Math.max(...heads.map(({ ledger }) => ledger.tick));
  const rosters = heads[0].rosters.map((first, p): SavedRegistry => ({
    ...first,
    // A partition that had to skip intervals has counted fewer.
    entries: heads.flatMap(({ ledger, rosters: own }) =>
      own[p].entries.map(([values, lastSeen, lastTick, ...rest]): SavedRegistry['entries'][number] => [
        values,
        lastSeen,
        lastTick + tick - ledger.tick,
        ...rest,
      ]),
    ),
    censuses: first.censuses.map((_, s) =>
      Census.of(heads.map((head) => head.rosters[p].censuses[s])).save(),
    ),
  }));
  const ledger = { ...totals, cursor: heads[0].ledger.cursor, tick };
  return checkpointOf(config, { ledger, rosters, intake: [] });
}
