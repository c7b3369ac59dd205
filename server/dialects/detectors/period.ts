import { z } from 'zod';
import { MINUTE, SECOND } from '../../../common/duration';
import { anyCase, whole } from '../../../common/spellings';

export interface Period {
  period: { interval: number; unit: 'Minutes' | 'Seconds' };
}

/** Parses to milliseconds. */
export const periodSchema = z
  .strictObject({ period: z.strictObject({ interval: whole(0), unit: anyCase(['Minutes', 'Seconds']) }) })
  .transform(({ period }) => period.interval * (period.unit === 'Minutes' ? MINUTE : SECOND));

export function periodOf(milliseconds: number): Period {
  return milliseconds % MINUTE === 0
    ? { period: { interval: milliseconds / MINUTE, unit: 'Minutes' } }
    : { period: { interval: Math.ceil(milliseconds / SECOND), unit: 'Seconds' } };
}
