import { euiThemeVars } from '@osd/ui-shared-deps/theme';
import React, { type ReactElement } from 'react';
import { Board } from './board/board';
import { metricChartFactory } from './board/metric_chart';
import { startHost } from './core';
import './host.css';
import { Failure, mountPointOf } from './mounting';
import { readPageSettings } from './page_settings';
import { Shell } from './shell';

async function createPage(): Promise<ReactElement> {
  const host = await startHost(readPageSettings());
  const metricChart = metricChartFactory(host.core);
  host.factories.set(metricChart.type, metricChart);
  host.apps.set('board', {
    id: 'board',
    title: 'Board',
    mount: ({ element, history }) => mountPointOf(<Board host={host} history={history} />)(element),
  });
  return <Shell host={host} />;
}

document.body.style.background = euiThemeVars.euiPageBackgroundColor;
void createPage()
  .catch((error: unknown) => {
    console.error(error);
    return <Failure title="Driftwood could not start" error={error} />;
  })
  .then((page) => mountPointOf(page)(document.getElementById('host') as HTMLElement));
