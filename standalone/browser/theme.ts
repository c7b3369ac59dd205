/** Runs before the first paint, so that a dark page does not flash white. */
import { metaContent, readPageSettings } from './page_settings';
import { preference } from './preferences';

const { basePath, uiSettings } = readPageSettings();
const imposed = { true: 'dark', false: 'light' }[String(uiSettings['theme:darkMode'])];
const chosen = imposed ?? preference('theme');
const dark = chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
const mode = dark ? 'dark' : 'light';

Object.assign(window, { __osdThemeTag__: `v8${mode}`, __cspNonce__: metaContent('csp-nonce') });
document.documentElement.style.colorScheme = mode;

const link = Object.assign(document.createElement('link'), {
  rel: 'stylesheet',
  href: `${basePath}/host/${mode}.css`,
});
link.setAttribute('blocking', 'render');
document.head.append(link);
