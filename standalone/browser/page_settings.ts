/** What the server tells a page, in its `page-settings` meta element. */
export interface PageSettings {
  basePath: string;
  /** Where the plugin's bundles are served. */
  publicPath: string;
  uiSettings: Record<string, unknown>;
}

export function metaContent(name: string): string {
  return document.querySelector<HTMLMetaElement>(`meta[name="${name}"]`)?.content ?? '';
}

export function readPageSettings(): PageSettings {
  return JSON.parse(decodeURIComponent(metaContent('page-settings')));
}
