/** Dashboards saves these names with each link to a chart, so they must stay. Part of the entry bundle. */
import { APP_ID } from '../../app/id';
import type { Layer } from '../../host_layers';

export const LAYER_FUNCTION = 'driftwood_anomalies';
export const RESOURCE_TYPE = 'Driftwood detectors';

export interface LayerArguments {
  detectorId: string;
  /** One entity. Empty or absent for all. */
  seriesId?: string;
}

/** A detector's layer, as far as its id tells it. */
export function emptyLayer(id: string): Layer {
  return {
    type: 'PointInTimeEvents',
    originPlugin: APP_ID,
    pluginEventType: 'Anomalies',
    pluginResource: {
      type: RESOURCE_TYPE,
      id,
      name: id,
      urlPath: `${APP_ID}/detectors/${encodeURIComponent(id)}`,
    },
    events: [],
  };
}
