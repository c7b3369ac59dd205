import YAML from 'yaml';
import { InputError, messageOf } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';

const YAML_BYTES = 64 * 1024;

function requireShallow(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > LIMITS.nesting) {
    throw new InputError('body', `is nested more than ${LIMITS.nesting} levels deep; flatten it`);
  }
  for (const member of Object.values(value)) requireShallow(member, depth + 1);
}

/** JSON, or YAML where the content type says so. An empty body is `{}`. */
export function parseBody(bytes: Buffer, contentType: string): unknown {
  const text = bytes.toString('utf8').trim();
  if (text === '') return {};
  const yaml = /yaml/i.test(contentType);
  // The YAML parser is slow enough to stall the host on a large body.
  if (yaml && bytes.length > YAML_BYTES) throw new InputError('body', 'is over 64kb of YAML; send JSON');
  let value: unknown;
  try {
    value = yaml ? YAML.parse(text, { logLevel: 'error' }) : JSON.parse(text);
  } catch (error) {
    throw new InputError(
      'body',
      `is not valid ${yaml ? 'YAML' : 'JSON'} (${messageOf(error).split('\n')[0]})`,
    );
  }
  requireShallow(value, 1);
  return value ?? {};
}
