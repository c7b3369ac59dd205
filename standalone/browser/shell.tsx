import React, { type ReactElement, useCallback, useEffect, useState } from 'react';
import type { App } from '../../public/host';
import { EmbeddedPanel } from './board/embedded_panel';
import { embeddedType, type Host } from './core';
import { Header } from './header';
import { Failure, Mounted } from './mounting';
import { OpenOverlays } from './overlays';
import { scopedHistory } from './scoped_history';
import { ToastList } from './toasts';

export function Shell({ host }: { host: Host }): ReactElement {
  const type = embeddedType(host.history);
  return (
    <>
      {type ? <EmbeddedPanel host={host} type={type} /> : <Applications host={host} />}
      <OpenOverlays />
      <ToastList />
    </>
  );
}

function Applications({ host }: { host: Host }): ReactElement {
  const { history } = host;
  const [appId, setAppId] = useState(appIdOf(history.location.pathname));
  useEffect(() => history.listen(({ pathname }) => setAppId(appIdOf(pathname))), [history]);
  const app = host.apps.get(appId);
  return (
    <>
      <Header host={host} appId={appId} />
      <div className="hostApp">
        {app ? (
          <Application host={host} app={app} />
        ) : (
          <Failure
            title="No such application"
            error="Check the address, or choose one at the top of the page."
          />
        )}
      </div>
    </>
  );
}

function Application({ host, app }: { host: Host; app: App }): ReactElement {
  const mount = useCallback(
    (element: HTMLElement) => {
      const path = `/app/${app.id}`;
      host.core.chrome.setBreadcrumbs([{ text: app.title }]);
      host.core.chrome.docTitle.change(app.title);
      const appBasePath = host.settings.basePath + path;
      return app.mount({ element, history: scopedHistory(host.history, path), appBasePath });
    },
    [host, app],
  );
  return <Mounted mount={mount} className="hostApp__content" />;
}

function appIdOf(pathname: string): string {
  return pathname.split('/')[2] ?? '';
}
