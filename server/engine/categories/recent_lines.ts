import { MAX_CATEGORIZED_LENGTH } from '../../../common/categorization';

const SLOTS = 1024;
export const RECENT_LINES_BYTES = SLOTS * 3 * 4;

/**
 * Remembers the category of lines by their text with the numbers masked, since most lines differ from an earlier one in
 * nothing else. The default analysis gives such lines one category, so this changes no result and is not saved.
 */
export class RecentLines {
  /** Two hashes and a category id for each slot. */
  private readonly table = new Int32Array(SLOTS * 3);
  private slot = -1;
  private first = 0;
  private second = 0;

  /** The id remembered for such a line under `seed`, or 0. Only whole single lines are remembered. */
  recall(line: string, seed: number): number {
    this.slot = -1;
    const { length } = line;
    if (length > MAX_CATEGORIZED_LENGTH) return 0;
    let first = seed;
    let second = ~seed;
    let inNumber = false;
    for (let i = 0; i < length; i++) {
      let code = line.charCodeAt(i);
      if (code >= 0x30 && code <= 0x39) {
        if (inNumber) continue;
        inNumber = true;
        code = 0x30;
      } else if (inNumber && code >= 0x61 && code <= 0x66) {
        continue;
      } else if (code === 0x0a) {
        return 0;
      } else {
        inNumber = false;
      }
      first = Math.imul(first ^ code, 0x01000193);
      second = Math.imul(second + code, 0x9e3779b1);
      second ^= second >>> 15;
    }
    const slot = (second & (SLOTS - 1)) * 3;
    this.slot = slot;
    this.first = first;
    this.second = second;
    return this.table[slot] === first && this.table[slot + 1] === second ? this.table[slot + 2] : 0;
  }

  /** Remembers the category of the line last given to `recall`. */
  remember(id: number): void {
    if (this.slot < 0) return;
    this.table[this.slot] = this.first;
    this.table[this.slot + 1] = this.second;
    this.table[this.slot + 2] = id;
  }
}
