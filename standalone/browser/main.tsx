import { euiThemeVars } from '@osd/ui-shared-deps/theme';
import React, { type ReactElement } from 'react';
import { Board } from './board/board';
import { metricChartFactory } from './board/metric_chart';
import { startHost } from './core';
import { Discover, DISCOVER_APP } from './discover/discover';
import './host.css';
import { viewEventsAction } from './layers/view_events';
import { Failure, mountPointOf } from './mounting';
import { readPageSettings } from './page_settings';
import { Shell } from './shell';

async function createPage(): Promise<ReactElement> {
  const host = await startHost(readPageSettings());
  const metricChart = metricChartFactory(host);
  host.factories.set(metricChart.type, metricChart);
  host.apps.set('board', {
    id: 'board',
    title: 'Board',
    mount: ({ element, history }) => mountPointOf(<Board host={host} history={history} />)(element),
  });
  host.apps.set(DISCOVER_APP, {
    id: DISCOVER_APP,
    title: 'Discover',
    mount: ({ element, history }) => mountPointOf(<Discover core={host.core} history={history} />)(element),
  });
  host.panelActions.push(viewEventsAction(host.core));
  return <Shell host={host} />;
}

document.body.style.background = euiThemeVars.euiPageBackgroundColor;
void createPage()
  .catch((error: unknown) => {
    console.error(error);
    return <Failure title="Driftwood could not start" error={error} />;
  })
  .then((page) => mountPointOf(page)(document.getElementById('host') as HTMLElement));
