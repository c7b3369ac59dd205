import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { Request } from '@hapi/hapi';
import { UserError } from '../../common/errors';

export const API_PREFIX = '/api/driftwood';

/** Served without the prefix and the xsrf header too, for scripts and clients written for a cluster. */
export const CLUSTER_PATHS = /^\/(_plugins\/_anomaly_detection|_opendistro\/_anomaly_detection|_ml)(\/|$)/;

const MAX_GET_BODY_BYTES = 10 * 1024 * 1024;

/** Clients ask `GET /` what they are talking to; people are sent on to the application. */
export function asksForJson({ raw }: Request): boolean {
  const { accept = '', 'content-type': type = '', 'user-agent': agent = '' } = raw.req.headers;
  return !accept.includes('text/html') && (/json/.test(accept + type) || /elastic|opensearch/i.test(agent));
}

/** The version is that of the API which the asking client speaks, since clients refuse any other. */
export function clusterBanner({ raw }: Request): object {
  const elastic = /elastic/i.test(`${raw.req.headers['user-agent']} ${raw.req.headers.accept}`);
  return {
    name: 'driftwood',
    cluster_name: 'driftwood',
    cluster_uuid: '_na_',
    version: {
      ...(elastic
        ? { number: '8.0.0', build_flavor: 'default' }
        : { number: '2.19.0', distribution: 'opensearch' }),
      build_type: 'driftwood',
      build_hash: 'unknown',
      build_date: '1970-01-01T00:00:00Z',
      build_snapshot: false,
      lucene_version: 'none',
      minimum_wire_compatibility_version: '7.10.0',
      minimum_index_compatibility_version: '7.0.0',
    },
    tagline: 'Driftwood: the anomaly detection APIs only',
  };
}

/** The text of a GET request's body, which hapi and Dashboards drop but OpenSearch's manuals use. */
export async function readGetBody({ raw: { req, res } }: Request): Promise<string> {
  if (!Number(req.headers['content-length']) && !req.headers['transfer-encoding']) return '';
  const tooLarge = new UserError('The body of a GET is limited to 10 MB: send it by POST.', 413);
  if (Number(req.headers['content-length']) > MAX_GET_BODY_BYTES) throw tooLarge;
  if (req.headers.expect) res.writeContinue();

  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of req.iterator({ destroyOnReturn: false })) {
    if ((size += chunk.length) > MAX_GET_BODY_BYTES) throw tooLarge;
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  if (req.headers['content-encoding'] !== 'gzip') return body.toString();
  const text = await promisify(gunzip)(body, { maxOutputLength: MAX_GET_BODY_BYTES }).catch((error) => {
    throw error instanceof RangeError ? tooLarge : new UserError('The body is not valid gzip.', 400);
  });
  return text.toString();
}
