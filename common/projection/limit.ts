import { parseByteSize } from '../byte_size';
import { readNumber } from '../numbers';

/** A limit as people type it: `90`, `90%`, which is 0.9 of a `fraction`, or `500 GB` of `bytes`. */
export function readLimit(text: string, unit?: string): number | undefined {
  const value = readNumber(text.trim(), 'point');
  if (value === undefined) return unit === 'bytes' ? parseByteSize(text.replace(/ib\s*$/i, 'b')) : undefined;
  return unit === 'fraction' && text.includes('%') ? value / 100 : value;
}

export function limitExample(unit?: string): string {
  return unit === 'bytes' ? '500 GB' : unit === 'percent' || unit === 'fraction' ? '90%' : '1000';
}
