import type { BrowserPlugin } from './host';
import { DriftwoodPlugin } from './plugin';

export function plugin(): BrowserPlugin {
  return new DriftwoodPlugin();
}
