import type { PluginInitializerContext, ServerPlugin } from './host';
import { DriftwoodPlugin } from './plugin';

export { config } from './config';

export function plugin(initializerContext: PluginInitializerContext): ServerPlugin {
  return new DriftwoodPlugin(initializerContext, __dirname);
}
