import { readFileSync } from 'node:fs';
import { parse as parseYaml } from 'yaml';
import { z } from 'zod';
import { InputError, messageOf } from '../../common/errors';
import { isObject, type JsonObject } from '../../common/json';
import { commaList, flag, jsonObject, whole } from '../../common/spellings';
import { parse } from '../../common/validation';

export interface ServeOptions {
  port?: number;
  host?: string;
  dataDir: string;
  opensearchPort: number;
  opensearch?: string;
  config?: string;
  set?: string[];
  allowUnsecured?: boolean;
  pluginDir?: string;
}
import { StartupError } from '../startup_error';

/** The contents of the file that the setting names. */
const file = z.string().transform((path, context) => {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    context.addIssue({ code: 'custom', message: `must name a readable file (${messageOf(error)})` });
    return z.NEVER;
  }
});

const address = z.url({ protocol: /^https?$/, error: 'must be an address such as https://localhost:9200' });

/** The keys are those of `opensearch_dashboards.yml`, apart from `server.allowedHosts` and `opensearch.aws`. */
const configurationSchema = z.strictObject({
  server: z
    .strictObject({
      host: z.string().min(1).default('127.0.0.1'),
      port: whole(0, 65535).default(5601),
      basePath: z
        .string()
        .regex(/^(\/[\w.~-]+)*$/, 'must start with a slash and not end with one, such as /driftwood')
        .default(''),
      rewriteBasePath: flag.default(false),
      allowedHosts: commaList.default([]),
      ssl: z
        .strictObject({ enabled: flag.default(false), certificate: file.optional(), key: file.optional() })
        .refine(
          (ssl) => !ssl.enabled || (ssl.certificate && ssl.key),
          'needs certificate and key when enabled',
        )
        .prefault({}),
    })
    .prefault({}),
  opensearch: z
    .strictObject({
      hosts: commaList.pipe(z.array(address).min(1)).optional(),
      username: z.string().optional(),
      password: z.string().optional(),
      requestTimeout: whole(1).default(30_000),
      disablePrototypePoisoningProtection: flag.default(false),
      customHeaders: z.record(z.string(), z.string()).default({}),
      ssl: z
        .strictObject({
          verificationMode: z.enum(['full', 'certificate', 'none']).default('full'),
          certificateAuthorities: commaList.pipe(z.array(file)).optional(),
          certificate: file.optional(),
          key: file.optional(),
        })
        .prefault({}),
      aws: z
        .strictObject({
          region: z.string().regex(/^[a-z]+(-[a-z]+)+-\d+$/, 'must be a region such as eu-west-1'),
          credentialsCommand: z.string().min(1).optional(),
          signCallers: flag.default(false),
        })
        .optional(),
    })
    .refine(
      ({ aws, username, hosts }) =>
        !aws ||
        (username === undefined && hosts?.every((host) => !URL.canParse(host) || !new URL(host).username)),
      {
        path: ['aws'],
        error:
          'needs opensearch.hosts without credentials, and no opensearch.username, since the signature takes their place',
      },
    )
    .prefault({}),
  uiSettings: z.strictObject({ overrides: jsonObject.default({}) }).prefault({}),
  /** Checked by the plugin's own schema. */
  driftwood: jsonObject.default({}),
});

export type Configuration = z.output<typeof configurationSchema>;

/** The `--config` file, overridden by each `--set`, overridden by the flags. */
export function readConfiguration(options: Partial<ServeOptions>): Configuration {
  const tree: JsonObject = Object.create(null);
  const flags = {
    'server.port': options.port,
    'server.host': options.host,
    'opensearch.hosts': options.opensearch,
  };
  const entries = [
    ...Object.entries(options.config === undefined ? {} : readFile(options.config)),
    ...(options.set ?? []).map(readAssignment),
    ...Object.entries(flags),
  ];
  for (const [key, value] of entries) assign(tree, key, value);
  return parse(configurationSchema, tree, 'settings');
}

function readFile(path: string): JsonObject {
  let content: unknown;
  try {
    content = parseYaml(readFileSync(path, 'utf8'), (_key, value) =>
      typeof value === 'string' ? substituteEnvironment(value) : value,
    );
  } catch (error) {
    throw new StartupError(`Cannot read the --config file ${path}: ${messageOf(error)}`);
  }
  if (content === null || isObject(content)) return content ?? {};
  throw new StartupError(`The --config file ${path} must hold "key: value" lines.`);
}

function substituteEnvironment(text: string): string {
  return text.replace(/\$\{(\w+)\}/g, (_reference, name: string) => {
    const value = process.env[name];
    if (value === undefined) throw new Error(`set the environment variable ${name}, which it refers to`);
    return value;
  });
}

/** Numbers and booleans stay text: the schemas read both spellings, and a password may be all digits. */
function readAssignment(text: string): [string, unknown] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined)
    throw new InputError('--set', `write "${text}" as key=value, such as driftwood.workers=4`);
  try {
    const json: unknown = JSON.parse(value);
    return [key, typeof json === 'object' ? json : value];
  } catch {
    return [key, value];
  }
}

/** As in Dashboards, `a.b: 1` and `a: {b: 1}` are the same. */
function assign(tree: JsonObject, key: string, value: unknown): void {
  if (value === undefined || value === null) return;
  const [head, ...rest] = key.split('.');
  if (rest.length === 0 && !isObject(value)) {
    tree[head] = value;
    return;
  }
  const branch = (isObject(tree[head]) ? tree[head] : (tree[head] = Object.create(null))) as JsonObject;
  const children = rest.length > 0 ? { [rest.join('.')]: value } : (value as JsonObject);
  for (const [childKey, child] of Object.entries(children)) assign(branch, childKey, child);
}
