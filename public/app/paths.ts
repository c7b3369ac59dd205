import { searchOf, type UrlChange } from './url_state';

export const PATHS = {
  overview: '/',
  detectors: '/detectors',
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

/** The page above a detector's own, for breadcrumbs. */
export const DETECTORS_PAGE = { title: 'Detectors', path: PATHS.detectors };
