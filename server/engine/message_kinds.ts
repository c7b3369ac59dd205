import { CATEGORY_FIELD } from '../../common/analysis';
import type { Categorizer } from './categories/categorizer';
import type { MessageKind } from './models/model';
import type { Round } from './round';

/** A kind of message is called new for this many intervals, so that the peak of its first surge still says so. */
const NEW_FOR = 12;

/** The numbers of categories before each of the latest intervals, with one more interval. */
export function withInterval(counts: number[] = [], { size }: Categorizer): number[] {
  return [...counts.slice(1 - NEW_FOR), size];
}

/**
 * Gives a round its kinds of message as they stand now. Its models run after later intervals have widened the
 * templates, and how many of those there are must not show in a sentence. Ids above `known` are new.
 */
export function nameKinds({ analyses }: Round, categorizer: Categorizer, known: number): void {
  for (const { turn, tasks } of analyses) {
    const split = turn.plan.splits.indexOf(CATEGORY_FIELD);
    if (split < 0) continue;
    const kinds = (turn.kinds = new Map<string, MessageKind>());
    for (const { subject, cells } of tasks) {
      for (const { values } of split < turn.plan.modelSplits ? [subject] : cells) {
        const id = Number(values[split]);
        const literals = categorizer.literalsOf(id);
        if (literals) kinds.set(values[split], { literals, isNew: id > known });
      }
    }
  }
}
