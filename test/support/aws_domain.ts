/** The front of an Amazon domain that demands IAM. It checks signatures by Amazon's description, with no signing library. */
import { createHash, createHmac } from 'node:crypto';
import { startProxy, type Passing, type Proxy } from './proxy';

const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');
const hmac = (key: string | Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();
const encode = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

type Signed = Pick<Passing, 'method' | 'path' | 'headers' | 'body'>;

/** `scope` is `DAY/REGION/SERVICE/aws4_request`. The path is encoded once more, as for every service but S3. */
export function signatureOf(
  { method, path, headers, body }: Signed,
  names: string[],
  scope: string,
  secret: string,
): string {
  const [route, query] = path.split('?');
  const parameters = [...new URLSearchParams(query)].map((pair) => pair.map(encode));
  const canonical = [
    method,
    route.split('/').map(encode).join('/'),
    parameters
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map((pair) => pair.join('='))
      .join('&'),
    names.map((name) => `${name}:${String(headers[name]).trim().replace(/ +/g, ' ')}\n`).join(''),
    names.join(';'),
    sha256(body),
  ].join('\n');
  const key = scope.split('/').reduce<string | Buffer>(hmac, `AWS4${secret}`);
  return hmac(key, ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256(canonical)].join('\n')).toString(
    'hex',
  );
}

export interface AwsDomain extends Proxy {
  /** By the id of the access key. */
  keys: Record<string, { secret: string; token?: string }>;
  /** The key of each accepted request, and the reason of each refused one. */
  accepted: string[];
  refused: string[];
}

export async function startAwsDomain(region: string): Promise<AwsDomain> {
  const domain: AwsDomain = Object.assign(await startProxy(), { keys: {}, accepted: [], refused: [] });
  const refuse = (Message: string) => (domain.refused.push(Message), { status: 403, body: { Message } });
  domain.intercept = (request) => {
    const { authorization = '', 'x-amz-date': time, 'x-amz-security-token': token } = request.headers;
    const [, id, scope, names, signature] =
      /^AWS4-HMAC-SHA256 Credential=(\w+)\/(\S+), SignedHeaders=(\S+), Signature=(\w+)$/.exec(
        authorization,
      ) ?? [];
    if (!id) return refuse('User: anonymous is not authorized to perform: es:ESHttpGet');
    const key = domain.keys[id];
    if (!key || key.token !== token) return refuse('The security token included in the request is invalid.');
    const isRight =
      scope === `${String(time).slice(0, 8)}/${region}/es/aws4_request` &&
      ['host', 'x-amz-date'].every((name) => names.split(';').includes(name)) &&
      signature === signatureOf(request, names.split(';'), scope, key.secret);
    if (!isRight) return refuse(`The signature of ${request.method} ${request.path} does not match.`);
    return void domain.accepted.push(id);
  };
  return domain;
}
