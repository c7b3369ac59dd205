import type { FieldFilter } from '../../../common/app/queries';
import type { Replies } from '../../../common/app/replies';
import { subjectName } from '../../anomalies/wording';
import { ApiError, sendThrough } from '../../app/api';
import { formatNumber } from '../../app/format';
import type { Services } from '../../app/services';
import { LAST_DAY, rangeText } from '../../app/time_range';
import { searchOf } from '../../app/url_state';
import { viewPath } from '../../app/views';
import type { Layer, SearchContext } from '../../host_layers';
import { translateFilters } from '../dashboard_filters';
import { emptyLayer, type LayerArguments } from './identity';

/** A 404 also means "not shared with this viewer", so it is never `RESOURCE_DELETED`, which deletes the link. */
function refusalOf(error: unknown): Layer['error'] {
  if (!(error instanceof ApiError) || ![403, 404].includes(error.status)) return undefined;
  const gone =
    'A linked Driftwood detector was deleted, or is not shared with you. Ask its owner to share it. If it is gone, unlink it under "Link detectors" in the chart\'s menu.';
  return { type: 'PERMISSIONS_FAILURE', message: error.status === 404 ? gone : error.message };
}

/** An event for each anomaly in the dashboard's time range, of the entities that its filters leave. */
export async function fetchLayer(
  { core, plugins }: Services,
  { detectorId, seriesId }: LayerArguments,
  context: SearchContext,
): Promise<Layer> {
  const layer = emptyLayer(detectorId);
  const { min, max } = plugins.data.query.timefilter.timefilter.calculateBounds(
    context.timeRange ?? LAST_DAY,
  );
  // A dashboard's range includes its end.
  const span = { from: Number(min), to: Number(max) + 1 };
  const ask = (filters: FieldFilter[]): Promise<Replies['marks']> =>
    sendThrough(core.http)('POST', viewPath('marks'), {
      detector: detectorId,
      series_id: seriesId || undefined,
      filters,
      ...span,
    });
  try {
    // Only the reply tells which of the filters apply.
    const all = await ask([]);
    const { filters } = translateFilters(context, all.fields);
    const { name, subject, times, more } = filters.length > 0 ? await ask(filters) : all;
    const notes = [subject && subjectName(subject), more && `worst ${formatNumber(times.length)}`].filter(
      Boolean,
    );
    return {
      ...layer,
      pluginResource: {
        ...layer.pluginResource,
        name: notes.length > 0 ? `${name} (${notes.join(', ')})` : name,
        urlPath:
          layer.pluginResource.urlPath + searchOf({ ...rangeText(span), lane: seriesId && `:${seriesId}` }),
      },
      events: times.map((timestamp) => ({ timestamp, metadata: {} })),
    };
  } catch (failure) {
    const error = refusalOf(failure);
    if (!error) throw failure;
    return { ...layer, error };
  }
}
