import React, { useEffect, type ReactElement } from 'react';
import { Redirect, Route, Switch, useLocation } from 'react-router-dom';
import { LinkButton } from '../components/link';
import { Page } from '../components/page';
import { Empty } from '../components/states';
import { DetectorPage } from '../pages/detector/detector_page';
import { ExplorerPage } from '../pages/explorer/explorer_page';
import { ForecasterPage } from '../pages/forecasts/forecaster_page';
import { ForecastsPage } from '../pages/forecasts/forecasts_page';
import { IncidentPage } from '../pages/incident/incident_page';
import { ListPage } from '../pages/list/list_page';
import { LivePage } from '../pages/live/live_page';
import { OverviewPage } from '../pages/overview/overview_page';
import { ImportPage } from '../pages/import/import_page';
import { SettingsPage } from '../pages/settings/settings_page';
import { WatchPage } from '../pages/watch/watch_page';
import { ChangePage, CreatePage } from '../pages/wizard/wizard_pages';
import { Navigation } from './navigation';
import { PATHS } from './paths';

function NotFound(): ReactElement {
  return (
    <Page title="Page not found">
      <Empty icon="compass" title="There is nothing at this address">
        <LinkButton to={PATHS.overview}>Go to incidents</LinkButton>
      </Empty>
    </Page>
  );
}

export function App(): ReactElement {
  const { pathname } = useLocation();
  useEffect(() => void window.scrollTo(0, 0), [pathname]);
  return (
    <div className="dwApp">
      <Navigation />
      <Switch>
        <Route exact path={PATHS.overview} component={OverviewPage} />
        <Route exact path={`${PATHS.incidents}/:id`} component={IncidentPage} />
        <Redirect exact from={PATHS.incidents} to={PATHS.overview} />
        <Route exact path={PATHS.detectors} component={ListPage} />
        <Route exact path={`${PATHS.detectors}/:id`} component={DetectorPage} />
        <Route exact path={PATHS.forecasts} component={ForecastsPage} />
        <Route exact path={`${PATHS.forecasts}/:id`} component={ForecasterPage} />
        <Route exact path={PATHS.live} component={LivePage} />
        <Route exact path={PATHS.explorer} component={ExplorerPage} />
        <Route exact path={PATHS.create} component={CreatePage} />
        <Route exact path={`${PATHS.detectors}/:id/:mode(edit|clone)`} component={ChangePage} />
        <Route exact path={PATHS.settings} component={SettingsPage} />
        <Route exact path={PATHS.import} component={ImportPage} />
        <Route exact path={PATHS.watch} component={WatchPage} />
        <Route component={NotFound} />
      </Switch>
    </div>
  );
}
