import React from 'react';
import { Router } from 'react-router-dom';
import type { AppMountParameters, CoreStart, StartPlugins } from '../host';
import { App } from './app';
import { openRoot } from './root';

export function mountApp(core: CoreStart, plugins: StartPlugins, params: AppMountParameters): () => void {
  const root = openRoot(params.element, { core, plugins });
  root.render(
    <Router history={params.history}>
      <App />
    </Router>,
  );
  return root.unmount;
}
