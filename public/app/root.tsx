import { EuiErrorBoundary } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import ReactDOM from 'react-dom';
import { SWRConfig } from 'swr';
import { ServicesContext, type Services } from './services';
import { applyTheme } from './theme';
import './app.scss';
import '../components/components.scss';
import '../charts/charts.scss';
import '../charts/heat_map.scss';
import '../anomalies/anomalies.scss';
import '../incidents/incidents.scss';
import '../incidents/documents/documents.scss';
import '../forecasts/forecasts.scss';
import '../pages/incident/incident.scss';
import '../pages/pages.scss';
import '../components/forms.scss';
import '../pages/overview/overview.scss';
import '../pages/wizard/wizard.scss';
import '../pages/settings/settings.scss';
import '../pages/import/import.scss';
import '../embeddables/panels.scss';

export interface Root {
  render(view: ReactElement): void;
  unmount(): void;
}

/** React 18 has `createRoot`, and warns of `render`, which is all that React 16 has. */
function reactRoot(element: HTMLElement): Root {
  const { createRoot } = ReactDOM as { createRoot?: (element: HTMLElement) => Root };
  return (
    createRoot?.(element) ?? {
      render: (view) => void ReactDOM.render(view, element),
      unmount: () => void ReactDOM.unmountComponentAtNode(element),
    }
  );
}

/** A React tree with the host's services, the theme, and a cache that ends with it. */
export function openRoot(element: HTMLElement, services: Services): Root {
  applyTheme();
  const root = reactRoot(element);
  const cache = { provider: () => new Map() };
  return {
    render: (view) =>
      root.render(
        <ServicesContext.Provider value={services}>
          <SWRConfig value={cache}>
            <EuiErrorBoundary>{view}</EuiErrorBoundary>
          </SWRConfig>
        </ServicesContext.Provider>,
      ),
    unmount: () => root.unmount(),
  };
}
