import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import type { Type } from '@osd/config-schema';
import { messageOf } from '../../common/errors';
import type { PluginInitializerContext, ServerPlugin } from '../../server/host';
import { StartupError } from '../startup_error';
import { schema } from './config_schema';
import { createLogger } from './logger';

interface PluginModule {
  plugin(context: PluginInitializerContext): ServerPlugin;
  config: { schema: Type<Record<string, unknown>> };
}

/** Dashboards' limit on each of `setup` and `start`. */
const LIFECYCLE_LIMIT_MS = 30_000;

/** Loads a built plugin and checks its section of the configuration. */
export function loadPlugin(folder: string, section: unknown): ServerPlugin {
  const { plugin, config } = requireWithHostModules(join(folder, 'server', 'index.js'));
  const { version } = JSON.parse(readFileSync(join(folder, 'opensearch_dashboards.json'), 'utf8'));
  const settings = validated(config.schema, section);
  return plugin({
    logger: { get: (...names) => createLogger(['driftwood', ...names].join('.')) },
    config: {
      create: () => ({
        subscribe: (next) => {
          next(settings);
          return { unsubscribe: (): void => {} };
        },
      }),
    },
    env: { packageInfo: { version }, instanceUuid: randomUUID() },
  });
}

export async function runLifecycle(name: string, step: () => unknown): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const overrun = new Promise((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`The plugin's ${name} took over 30 s`)), LIFECYCLE_LIMIT_MS);
  });
  try {
    await Promise.race([step(), overrun]);
  } finally {
    clearTimeout(timer);
  }
}

function validated(type: PluginModule['config']['schema'], section: unknown): Record<string, unknown> {
  if (!('__isOsdConfigSchemaType' in type))
    throw new Error('config.schema must come from @osd/config-schema');
  let settings;
  try {
    settings = type.validate(section, {}, 'driftwood');
  } catch (error) {
    throw new StartupError(messageOf(error));
  }
  if (settings.enabled) return settings;
  throw new StartupError('driftwood.enabled is false, which leaves nothing to serve: remove that setting.');
}

function requireWithHostModules(file: string): PluginModule {
  const requireBeside = createRequire(file);
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: (name: string): unknown => (name === '@osd/config-schema' ? { schema } : requireBeside(name)),
    __filename: file,
    __dirname: dirname(file),
  };
  compileFunction(readFileSync(file, 'utf8'), Object.keys(scope), { filename: file })(
    ...Object.values(scope),
  );
  return module.exports as PluginModule;
}
