/**
 * Part of the plugin's entry bundle. Dashboards lets browsers cache that bundle for a year under an address
 * that an upgrade of the plugin does not change, so it holds no chunk names and asks the server for them.
 */

interface ChunkList {
  entryHash: string;
  modules: Record<string, { script: string; style?: string } | undefined>;
}

/** Replaced by the build. */
const ENTRY_HASH: string = '__ENTRY_HASH__';

let chunkList: Promise<ChunkList> | undefined;
const styles = new Map<string, Promise<unknown>>();

export async function loadChunk(source: string): Promise<unknown> {
  try {
    const chunk = (await (chunkList ??= fetchChunkList())).modules[source];
    if (!chunk) throw new Error('Driftwood has been upgraded: reload the page.');
    const [module] = await Promise.all([import(urlOf(chunk.script)), chunk.style && loadStyle(chunk.style)]);
    return module;
  } catch (error) {
    chunkList = undefined;
    throw error;
  }
}

function urlOf(file: string): string {
  return `${window.__osdPublicPath__.driftwood}${file}`;
}

async function fetchChunkList(): Promise<ChunkList> {
  const response = await fetch(urlOf('chunks.json'), { cache: 'no-cache' });
  if (!response.ok)
    throw new Error(`Driftwood could not be loaded (HTTP ${response.status}): reload the page.`);
  const list: ChunkList = await response.json();
  // Replaces the cached copy of this outdated entry, for the next page load.
  if (list.entryHash !== ENTRY_HASH)
    await (await fetch(urlOf('driftwood.plugin.js'), { cache: 'reload' })).text();
  return list;
}

function loadStyle(file: string): Promise<unknown> {
  const loading =
    styles.get(file) ??
    new Promise((resolve, reject) => {
      const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: urlOf(file) });
      link.onload = resolve;
      link.onerror = (): void => {
        styles.delete(file);
        link.remove();
        reject(new Error("Driftwood's styles could not be loaded: reload the page."));
      };
      document.head.append(link);
    });
  styles.set(file, loading);
  return loading;
}
