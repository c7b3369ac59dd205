import React, { type ReactElement } from 'react';
import { Route, Switch } from 'react-router-dom';
import { LinkButton } from '../components/link';
import { Page } from '../components/page';
import { Empty } from '../components/states';
import { Navigation } from './navigation';
import { PATHS } from './paths';

function NotFound(): ReactElement {
  return (
    <Page title="Page not found">
      <Empty icon="compass" title="There is nothing at this address">
        <LinkButton to={PATHS.detectors}>Go to detectors</LinkButton>
      </Empty>
    </Page>
  );
}

export function App(): ReactElement {
  return (
    <div className="dwApp">
      <Navigation />
      <Switch>
        <Route component={NotFound} />
      </Switch>
    </div>
  );
}
