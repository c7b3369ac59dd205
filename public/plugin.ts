import { APP_ID } from './app/id';
import { keepZodFromEval } from './app/no_eval';
import { registerChartAction } from './embeddables/chart_action';
import { registerPanels } from './embeddables/factories';
import { registerLayerFunction } from './embeddables/layers/function';
import { type BrowserPlugin, type CoreSetup, navGroups, type SetupPlugins } from './host';

/** Loaded on every page of the host, so all but registration stays behind `import()`. */
export class DriftwoodPlugin implements BrowserPlugin {
  setup(core: CoreSetup, setupPlugins: SetupPlugins): void {
    keepZodFromEval();
    registerPanels(core, setupPlugins);
    registerChartAction(core, setupPlugins);
    registerLayerFunction(core, setupPlugins);
    core.application.register({
      id: APP_ID,
      title: 'Driftwood',
      category: { id: 'opensearch', label: 'OpenSearch Plugins', order: 2000 },
      mount: async (parameters) => {
        const [{ mountApp }, [start, plugins]] = await Promise.all([
          import('./app/mount'),
          core.getStartServices(),
        ]);
        return mountApp(start, plugins, parameters);
      },
    });
    // A workspace blocks the applications that are not in its group.
    for (const group of ['all', 'observability', 'security-analytics'] as const) {
      core.chrome.navGroup.addNavLinksToGroup(navGroups()[group], [{ id: APP_ID }]);
    }
  }

  start(): void {}
}
