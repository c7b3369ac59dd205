import { z } from 'zod';
import { InputError } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';
import { whole } from '../../../common/spellings';

const PAGE_SIZE = 100;

const window = { from: whole(0).optional(), size: whole(0).optional() };

export const pagingFields = { ...window, page: z.strictObject(window).optional() };

export type Paging = z.output<z.ZodObject<typeof pagingFields>>;

export function pageOf({ from, size, page }: Paging): { from: number; size: number } {
  const chosen = { from: from ?? page?.from ?? 0, size: size ?? page?.size ?? PAGE_SIZE };
  if (chosen.from + chosen.size <= LIMITS.resultWindow) return chosen;
  throw new InputError('size', `from + size must be at most ${LIMITS.resultWindow}; narrow the request`);
}

export function onPage<T>(items: T[], paging: Paging): T[] {
  const { from, size } = pageOf(paging);
  return items.slice(from, from + size);
}
