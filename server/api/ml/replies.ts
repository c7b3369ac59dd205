import type { JsonObject } from '../../../common/json';

export const ACKNOWLEDGED = { acknowledged: true };

export function withWarnings(reply: JsonObject, warnings: string[]): JsonObject {
  return warnings.length > 0 ? { ...reply, warnings } : reply;
}
