import { z } from 'zod';
import { fieldNameSchema } from './analysis';
import { modelSchema } from './detector';
import { anyCase, flag, whole } from './spellings';

const FILE_FORMATS = ['csv', 'ndjson', 'log'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

/** How to read a file. Whatever is left out is inferred. Messages name these options in backticks. */
export const fileOptionsSchema = z.strictObject({
  file_format: anyCase(FILE_FORMATS).optional(),
  delimiter: z
    .string()
    .transform((text) => (/^(?:tab|\\t)$/i.test(text) ? '\t' : text))
    .refine((text) => /^[^"\r\n]$/.test(text), 'must be one character, or tab')
    .optional(),
  /** Of a workbook. */
  sheet: z.string().min(1).max(255).optional(),
  encoding: z.string().max(40).optional(),
  time_field: fieldNameSchema.optional(),
  /** `epoch`, `epoch_ms` or a Java pattern. */
  time_format: z.string().min(1).max(255).optional(),
  /** Of times that name no zone. */
  time_zone: modelSchema.shape.time_zone.unwrap().optional(),
  date_order: anyCase(DATE_ORDERS).optional(),
  decimal: anyCase(DECIMAL_MARKS).optional(),
  /** Of the first time, where times have no year. */
  year: whole(1900, 9999).optional(),
  skip_unreadable: flag.optional(),
});

export type FileOptions = z.output<typeof fileOptionsSchema>;
export type FileFormat = (typeof FILE_FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export type ColumnType = 'date' | 'long' | 'double' | 'boolean' | 'ip' | 'keyword' | 'text';

/** A guess, or something that was left out, and the option that governs it. */
export interface Note {
  option?: string;
  text: string;
}

export type Say = (note: Note) => void;
