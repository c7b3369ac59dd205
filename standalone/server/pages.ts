import { createHash, randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Lifecycle, Server } from '@hapi/hapi';
import type { PageSettings } from '../browser/page_settings';
import type { Configuration } from './configuration';
import { hostError } from './responses';
import { asksForJson, clusterBanner } from './rest_clients';

/** Dashboards puts its own build number here, which says nothing about the plugin's version. */
const PLUGIN_BUNDLES = '/1/bundles/plugin/driftwood/';
const A_YEAR = 'max-age=31536000';

const MEDIA_TYPES: Record<string, string | undefined> = {
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.woff2': 'font/woff2',
  '.svg': 'image/svg+xml',
};

export interface PublicFolders {
  host: string;
  plugin: string;
}

export function servePages(server: Server, configuration: Configuration, folders: PublicFolders): void {
  const { basePath } = configuration.server;
  const settings: PageSettings = {
    basePath,
    publicPath: basePath + PLUGIN_BUNDLES,
    uiSettings: configuration.uiSettings.overrides,
  };
  server.route([
    {
      method: 'GET',
      path: '/',
      handler: (request, h) =>
        asksForJson(request) ? clusterBanner(request) : h.redirect(`${basePath}/app/driftwood`),
    },
    { method: 'GET', path: '/app/{rest*}', handler: page(settings, "'self'") },
    { method: 'GET', path: '/embed/{type}', handler: page(settings, '*') },
    {
      method: 'GET',
      path: '/host/{file}',
      options: { auth: false },
      handler: files(folders.host, 'no-cache'),
    },
    {
      method: 'GET',
      path: `${PLUGIN_BUNDLES}{file}`,
      options: { auth: false },
      handler: files(folders.plugin, A_YEAR),
    },
  ]);
}

/** Dashboards' strict policy: no `eval`, inline script, WebAssembly, blob or style element without the nonce. */
function contentSecurityPolicy(nonce: string, frameAncestors: string): string {
  return [
    "default-src 'self'",
    "script-src 'self'",
    "script-src-attr 'none'",
    `style-src-elem 'self' 'nonce-${nonce}'`,
    "style-src-attr 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    `frame-ancestors ${frameAncestors}`,
  ].join('; ');
}

function page(settings: PageSettings, frameAncestors: string): Lifecycle.Method {
  const host = `${settings.basePath}/host`;
  return (_request, h) => {
    const nonce = randomBytes(16).toString('base64');
    const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="csp-nonce" content="${nonce}">
<meta name="page-settings" content="${encodeURIComponent(JSON.stringify(settings))}">
<title>Driftwood</title>
<link rel="icon" href="${host}/favicon.svg">
<script src="${host}/theme.js"></script>
<link rel="stylesheet" href="${host}/host.css">
<script defer src="${host}/shared_deps.js"></script>
<script defer src="${host}/host.js"></script>
</head>
<body><div id="host"></div><noscript>Driftwood needs JavaScript.</noscript></body>
</html>`;
    return h
      .response(html)
      .type('text/html')
      .header('content-security-policy', contentSecurityPolicy(nonce, frameAncestors));
  };
}

function files(folder: string, cacheControl: string): Lifecycle.Method {
  return async (request, h) => {
    const name = String(request.params.file);
    const type = /^\w[\w.-]*$/.test(name) && MEDIA_TYPES[extname(name)];
    const content = type && (await readFile(join(folder, name)).catch(() => undefined));
    if (!content) return hostError(h, 404, 'Not Found');
    const etag = createHash('sha1').update(content).digest('hex');
    return h.response(content).type(type).etag(etag).header('cache-control', cacheControl);
  };
}
