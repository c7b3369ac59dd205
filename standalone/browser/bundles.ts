import type { BrowserPlugin } from '../../public/host';
import { Embeddable } from './board/embeddable';

const NAV_GROUPS = ['all', 'observability', 'security-analytics'];

/** Sets up Dashboards' bundle protocol, and loads the plugin's entry through it. `modules` are of optional plugins. */
export async function loadPlugin(
  publicPath: string,
  modules: Record<string, object> = {},
): Promise<BrowserPlugin> {
  const loaders = new Map<string, () => unknown>();
  window.__osdPublicPath__ = { driftwood: publicPath };
  window.__osdBundles__ = {
    has: (key) => loaders.has(key),
    define: (key, loader, moduleKey) => {
      if (loaders.has(key)) throw new Error(`__osdBundles__ already has a module defined for "${key}"`);
      loaders.set(key, () => loader(moduleKey));
    },
    get: (key) => {
      const loader = loaders.get(key);
      if (!loader) throw new Error(`__osdBundles__ does not have a module defined for "${key}"`);
      return loader();
    },
  };
  await new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement('script'), {
      src: `${publicPath}driftwood.plugin.js`,
    });
    script.onload = resolve;
    script.onerror = (): void => reject(new Error(`${script.src} could not be loaded`));
    document.head.append(script);
  });

  // Only now, since in Dashboards the other bundles may run after the plugin's.
  const { define, get } = window.__osdBundles__;
  define('plugin/embeddable/public', () => ({ Embeddable }));
  for (const [key, module] of Object.entries(modules)) define(key, () => module);
  define('entry/core/public', () => ({
    DEFAULT_NAV_GROUPS: Object.fromEntries(NAV_GROUPS.map((id) => [id, { id }])),
  }));
  return (get('plugin/driftwood/public') as { plugin(): BrowserPlugin }).plugin();
}
