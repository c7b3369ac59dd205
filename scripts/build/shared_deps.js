const { virtualModules } = require('./bundle');

/** Import -> member of `window.__osdSharedDeps__`: what the host provides, and a plugin must not bundle. */
const SHARED_DEPS = {
  react: 'React',
  'react-dom': 'ReactDom',
  'react-router': 'ReactRouter',
  'react-router-dom': 'ReactRouterDom',
  '@elastic/eui': 'ElasticEui',
  '@osd/ui-shared-deps/theme': 'Theme',
  rxjs: 'Rxjs',
  'rxjs/operators': 'RxjsOperators',
  moment: 'Moment',
  'moment-timezone': 'MomentTimezone',
};

const useSharedDeps = virtualModules(
  Object.fromEntries(
    Object.entries(SHARED_DEPS).map(([name, member]) => [
      name,
      `module.exports = window.__osdSharedDeps__.${member};`,
    ]),
  ),
);

module.exports = { useSharedDeps };
