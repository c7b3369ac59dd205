import { version } from '../../package.json';
import type { Router } from '../host';
import { sharingRoutes } from './access/routes';
import { alertRoutes } from './app/alerts/routes';
import { appDetectorRoutes } from './app/detectors';
import { appForecastRoutes } from './app/forecasts/routes';
import { importRoutes } from './app/import/routes';
import { ruleRoutes } from './app/rules';
import { wizardRoutes } from './app/wizard/routes';
import { sampleRoutes } from './app/samples/routes';
import { viewRoutes } from './app/views/routes';
import { detectorRoutes, legacyDetectorRoutes } from './detectors/routes';
import { forecasterRoutes } from './forecasters/routes';
import { healthRoute } from './health';
import { incidentRoutes } from './incidents/routes';
import { metricsRoute } from './metrics/route';
import { mlRoutes } from './ml/routes';
import { openApiDocument } from './http/openapi';
import { route, type Route } from './http/route';
import { serve } from './http/serve';
import type { Services } from './services';
import { modelSnapshotRoutes } from './snapshots';
import { watchOfferRoute, watchRoutes } from './watch/routes';

/** The routes that programs may rely on. */
const publicRoutes: Route[] = [
  healthRoute,
  metricsRoute,
  ...watchRoutes,
  ...incidentRoutes,
  ...modelSnapshotRoutes,
  ...detectorRoutes,
  ...forecasterRoutes,
  ...mlRoutes,
  route({
    methods: ['GET'],
    path: '/openapi.json',
    summary: 'This document',
    handle: () => openApiDocument(publicRoutes, version),
  }),
];

/** What only the user interface needs. */
const appRoutes: Route[] = [
  ...appDetectorRoutes,
  ...sharingRoutes,
  ...alertRoutes,
  ...viewRoutes,
  ...appForecastRoutes,
  ...sampleRoutes,
  watchOfferRoute,
  ...wizardRoutes,
  ...ruleRoutes,
  ...importRoutes,
];

export const ROUTES: Route[] = [...publicRoutes, ...legacyDetectorRoutes, ...appRoutes];

export function registerRoutes(router: Router, getServices: () => Promise<Services>): void {
  for (const entry of ROUTES) serve(router, entry, getServices);
}
