import type { CoreSetup, SetupPlugins } from '../../host';
import type { Layer, SearchContext } from '../../host_layers';
import { emptyLayer, LAYER_FUNCTION, type LayerArguments } from './identity';

/** Never rejects, which would cost the chart every plugin's layers. */
async function layerOf(setup: CoreSetup, args: LayerArguments, context: SearchContext): Promise<Layer> {
  try {
    const [{ fetchLayer }, [core, plugins]] = await Promise.all([
      import('./layer'),
      setup.getStartServices(),
    ]);
    return await fetchLayer({ core, plugins }, args, context);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    return { ...emptyLayer(args.detectorId), error: { type: 'FETCH_FAILURE', message } };
  }
}

/** What a chart's links call at each refresh. Part of the entry bundle, so the rest stays behind `import()`. */
export function registerLayerFunction(setup: CoreSetup, { expressions }: SetupPlugins): void {
  expressions?.registerFunction(() => ({
    name: LAYER_FUNCTION,
    type: 'vis_layers',
    inputTypes: ['vis_layers'],
    help: "Adds a Driftwood detector's anomalies to a chart",
    args: {
      detectorId: { types: ['string'], default: '""', help: "The detector's id" },
      seriesId: { types: ['string'], default: '""', help: "One entity's series, in place of all" },
    },
    fn: async ({ layers }, { detectorId, seriesId }, { searchContext = {} }) => ({
      type: 'vis_layers',
      layers: [...layers, await layerOf(setup, { detectorId, seriesId }, searchContext)],
    }),
  }));
}
