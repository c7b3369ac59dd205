import { APP_ID } from '../app/id';
import type { CoreSetup, SetupPlugins } from '../host';

/** Part of the entry bundle, so the translation stays behind `import()`. */
export function registerChartAction(setup: CoreSetup, { uiActions }: SetupPlugins): void {
  uiActions.addTriggerAction('CONTEXT_MENU_TRIGGER', {
    id: 'driftwood_create_detector',
    getDisplayName: () => 'Detect anomalies',
    getIconType: () => 'anomalyDetection',
    isCompatible: async ({ embeddable }) => Boolean(embeddable?.vis?.data?.indexPattern?.timeFieldName),
    async execute({ embeddable }) {
      const [{ wizardPathOf }, [core]] = await Promise.all([
        import('./chart_seed'),
        setup.getStartServices(),
      ]);
      if (embeddable.vis)
        await core.application.navigateToApp(APP_ID, {
          path: wizardPathOf(embeddable.vis, embeddable.getInput()),
        });
    },
  });
}
