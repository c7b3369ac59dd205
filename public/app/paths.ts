import { searchOf, type UrlChange } from './url_state';

export const PATHS = {
  overview: '/',
  incidents: '/incidents',
  detectors: '/detectors',
  forecasts: '/forecasts',
  live: '/live',
  explorer: '/explorer',
  settings: '/settings',
  create: '/create',
  import: '/import',
  watch: '/watch',
} as const;

export function detectorPath(id: string, params: UrlChange = {}): string {
  return `${PATHS.detectors}/${encodeURIComponent(id)}${searchOf(params)}`;
}

export function forecasterPath(id: string, params: UrlChange = {}): string {
  return `${PATHS.forecasts}/${encodeURIComponent(id)}${searchOf(params)}`;
}

export function incidentPath(id: string): string {
  return `${PATHS.incidents}/${encodeURIComponent(id)}`;
}

export const FORECASTS_PAGE = { title: 'Forecasts', path: PATHS.forecasts };

export const INCIDENTS_PAGE = { title: 'Incidents', path: PATHS.overview };

/** The page above a detector's own, for breadcrumbs. */
export const DETECTORS_PAGE = { title: 'Detectors', path: PATHS.detectors };
