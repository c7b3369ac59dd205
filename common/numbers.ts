import type { DecimalMark } from './file_options';

const MISSING =
  /^(?:|[-–—?.]|--+|n\/?a|n\.a\.|na[nt]|<na>|\(?null\)?|nil|none|undefined|missing|\\N|[-+]?inf(?:inity)?|#(?:n\/a|nv|[a-z]+(?:\/0)?[!?]))$/i;
const LONGEST_NUMBER = 60;
const PLAIN: Record<DecimalMark, RegExp> = { point: /^-?\d+(?:\.\d+)?$/, comma: /^-?\d+$/ };

/** Groups of three, or of two before the last as in India, all with the same separator. */
const spelling = (decimal: string, group: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${group}'’\\s])(?:(?:\\d{3}\\2)*|(?:\\d\\d,)+)\\d{3})(?:[${decimal}](\\d*))?(e[-+]?\\d+)?$`,
    'i',
  );
const SPELLINGS: Record<DecimalMark, RegExp> = { point: spelling('.', ','), comma: spelling(',', '.') };

/** Whether a trimmed cell stands for "no value" among numbers, dates or booleans. */
export const isMissing = (value: unknown): boolean => typeof value === 'string' && MISSING.test(value);

/** A number as spreadsheets show it: with separators, a currency or percent sign, or in accountants' brackets. */
export function readNumber(value: unknown, decimal: DecimalMark): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value !== 'string' || value.length > LONGEST_NUMBER) return undefined;
  if (PLAIN[decimal].test(value)) return Number(value);
  const bare = value.replace(/\s?[\p{Sc}%]\s?/u, '').replace(/^\((.*)\)$/, '-$1');
  const match = SPELLINGS[decimal].exec(bare.replace(/^[-+−]/, ''));
  if (!match || !(match[1] || match[3])) return undefined;
  const size = Number(`0${match[1].replace(/\D/g, '')}.${match[3] ?? ''}${match[4] ?? ''}`);
  if (!Number.isFinite(size)) return undefined;
  return /^[-−]/.test(bare) ? -size : size;
}

export function readBoolean(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return typeof value === 'boolean' ? value : undefined;
  return /^(?:true|false)$/i.test(value) ? value.length === 4 : undefined;
}
