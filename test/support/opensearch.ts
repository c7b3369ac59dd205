import { randomBytes } from 'node:crypto';
import { Client } from '@opensearch-project/opensearch';
import type { OpenSearchClient } from '../../server/host';
import { startLocalNode } from '../../standalone/opensearch/local_node';
import { RELEASES } from '../../standalone/opensearch/releases';
import { bodyOf, send } from './http';
import { scratchFolder } from './scratch';

const BULK_SIZE = 5000;

/** The release that tests start; `npm run test:opensearch3` chooses the newer one. */
const TEST_RELEASE = RELEASES[process.env.DRIFTWOOD_TEST_RELEASE === '3' ? 3 : 2];

/** Of the node that all tests share, by the package of the module's class. */
export function hasModule(name: keyof (typeof RELEASES)[2]['modules']): boolean {
  const folder = RELEASES[2].modules[name].replace(/\w+$/, '');
  return process.env.DRIFTWOOD_TEST_MODULES?.includes(`org.opensearch.${folder}`) ?? false;
}

/** The node that all tests of a run share. */
export function openSearchUrl(): string {
  const url = process.env.DRIFTWOOD_TEST_OPENSEARCH;
  if (!url) throw new Error('No node is running: a test that needs one goes in test/integration.');
  return url.replace(/\/$/, '');
}

/** A name for an index or a prefix that no other test has. */
export function uniqueName(stem: string): string {
  return `test-${stem}-${randomBytes(4).toString('hex')}`;
}

/** Resolves to the reply's body, and rejects on an error status. */
export async function opensearch<Body = any>(
  method: string,
  path: string,
  body?: unknown,
  url = openSearchUrl(),
): Promise<Body> {
  return bodyOf(`${method} ${path}`, await send<Body>(method, url + path, body));
}

/** The client that a host hands to the plugin. */
export function openSearchClient(url = openSearchUrl()): OpenSearchClient & { close(): Promise<void> } {
  return new Client({ node: url }) as never;
}

/** `properties` maps a field to its type or its whole mapping. */
export async function createIndex(
  index: string,
  properties: Record<string, string | object>,
  url = openSearchUrl(),
): Promise<void> {
  const fields = Object.entries(properties).map(([name, type]) => [
    name,
    typeof type === 'string' ? { type } : type,
  ]);
  const body = { settings: { number_of_replicas: 0 }, mappings: { properties: Object.fromEntries(fields) } };
  await opensearch('PUT', `/${index}`, body, url);
}

/** Indexes the documents and makes them searchable. */
export async function indexDocuments(
  index: string,
  documents: Iterable<object>,
  url = openSearchUrl(),
): Promise<void> {
  let lines: string[] = [];
  const flush = async (): Promise<void> => {
    const reply = await opensearch('POST', `/${index}/_bulk?filter_path=items.*.error`, lines.join(''), url);
    if (reply.items) throw new Error(`Indexing into ${index} failed: ${JSON.stringify(reply.items[0])}`);
    lines = [];
  };
  for (const document of documents) {
    if (lines.push(`{"create":{}}\n${JSON.stringify(document)}\n`) === BULK_SIZE) await flush();
  }
  if (lines.length > 0) await flush();
  await opensearch('POST', `/${index}/_refresh`, undefined, url);
}

/** `pattern` may have commas and wildcards, and need not match anything. */
export async function deleteIndices(pattern: string, url = openSearchUrl()): Promise<void> {
  await opensearch('DELETE', `/${pattern}?ignore_unavailable=true&expand_wildcards=all`, undefined, url);
}

export interface PrivateNode {
  url: string;
  stop(): Promise<void>;
  /** Starts it again after `stop`, with the same port and data. */
  start(): Promise<void>;
}

/** A node of one's own, for a test that stops it or changes its settings. */
export async function startPrivateNode(heap = '1g'): Promise<PrivateNode> {
  // The stricter setting, so that every test shows Driftwood to work behind URL-based access control.
  const settings = ['rest.action.multi.allow_explicit_index=false'];
  const options = { dataDir: scratchFolder(), release: TEST_RELEASE, heap, settings };
  let node = await startLocalNode({ ...options, port: 0 });
  return {
    url: node.url,
    stop: () => node.stop(),
    start: async () => {
      node = await startLocalNode({ ...options, port: Number(new URL(node.url).port) });
    },
  };
}

/** Starts the shared node, unless DRIFTWOOD_TEST_OPENSEARCH names one. Resolves to what stops it. */
export async function provideOpenSearch(heap = '2g'): Promise<() => Promise<void>> {
  if (process.env.DRIFTWOOD_TEST_OPENSEARCH) return async () => {};
  const node = await startPrivateNode(heap);
  process.env.DRIFTWOOD_TEST_OPENSEARCH = node.url;
  return node.stop;
}
