import { HOUR } from '../../../common/duration';

export interface TailParameters {
  /** A block lasts this long, but within `block` intervals. */
  blockMs: number;
  block: readonly [shortest: number, longest: number];
  /** How many blocks are remembered, and how many of them are recent. */
  blocks: number;
  recent: number;
  /** Until blocks have their full length, they are merged in pairs whenever there are this many. */
  youngBlocks: number;
  /** The share of the blocks that may hold incidents without raising the usual peak. */
  spoiled: number;
  /** The usual peak is raised by the highest one's lead over it, up to `lead`, to this power. */
  precedent: number;
  lead: number;
  /** Peaks grow as a power of the length of a block, within these. It scales up the short blocks of a young series. */
  growth: readonly [least: number, most: number];
  /** The usual peak is the geometric mean of that of all blocks and of the recent ones, but at least this share of each. */
  lately: number;
  /** The usual peak is at least this share of the second highest. */
  least: number;
  /** Peaks that were this many times as large dwarf a value. Its strength is divided by the root of their number. */
  dwarfs: number;
  /** Among n features, a lone one also pays the record's lead over the usual peak, to the power of this times log10 n. */
  caution: number;
  /** A statistic pays this power of how much more its peaks scatter than those of normal noise. */
  weight: number;
  /** The most that a rise pays for noise that multiplies, as a share. */
  skew: number;
}

export const TAIL: TailParameters = {
  blockMs: 6 * HOUR,
  block: [32, 256],
  blocks: 128,
  recent: 16,
  youngBlocks: 96,
  spoiled: 0.25,
  precedent: 0.35,
  lead: 5,
  growth: [0.2, 0.4],
  lately: 0.75,
  least: 0.002,
  dwarfs: 5,
  caution: 1.5,
  weight: 0.25,
  skew: 0.5,
};
