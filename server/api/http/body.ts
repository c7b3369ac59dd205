import YAML from 'yaml';
import { InputError, messageOf } from '../../../common/errors';
import { isTooDeep } from '../../../common/json';
import { LIMITS } from '../../../common/limits';

const YAML_BYTES = 64 * 1024;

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
  if (isTooDeep(value, LIMITS.nesting)) {
    throw new InputError('body', `is nested more than ${LIMITS.nesting} levels deep; flatten it`);
  }
  return value ?? {};
}
