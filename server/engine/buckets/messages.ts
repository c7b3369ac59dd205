import { CATEGORY_FIELD, splitFields } from '../../../common/analysis';
import type { MessageToken } from '../../../common/category';
import type { DetectorConfig } from '../../../common/detector';
import type { Row } from '../../../common/row';
import type { MessageContext } from '../categories/categorizer';
import { compareText } from '../entity';
import type { Bucket } from './bucket';

export type Classify = (message: string, context: MessageContext) => number | undefined;

/** A token that the analyzer has rewritten is not in the message, and gets no width. */
function located(message: string, tokens: string[]): MessageToken[] {
  let end = 0;
  return tokens.map((token) => {
    const found = message.indexOf(token, end);
    const start = found < 0 ? end : found;
    end = found < 0 ? end : found + token.length;
    return { token, start_offset: start, end_offset: end };
  });
}

/** Gives the waiting rows their category and folds them in. Categories depend on order, so it is fixed first. */
export function foldMessages(bucket: Bucket, config: DetectorConfig, classify: Classify): void {
  const field = config.categorization?.field ?? '';
  const partitions = config.analyses.find((a) => splitFields(a).includes(CATEGORY_FIELD))?.partition ?? [];
  const waiting = bucket.messages.map((row) => ({
    row,
    message: String(row.fields[field] ?? ''),
    partition: partitions.map((name) => row.fields[name] ?? '').join(),
  }));
  bucket.messages = [];
  waiting.sort(
    (a, b) =>
      a.row.time - b.row.time ||
      compareText(a.message, b.message) ||
      compareText(a.partition, b.partition) ||
      a.row.count - b.row.count,
  );
  for (const { row, message, partition } of waiting) {
    const tokens = row.tokens && located(message, row.tokens);
    const fields: Row['fields'] = Object.create(null);
    for (const name in row.fields) fields[name] = row.fields[name];
    fields[CATEGORY_FIELD] =
      message === '' ? undefined : classify(message, { partition, tokens, count: row.count });
    bucket.fold({ ...row, fields });
  }
}
