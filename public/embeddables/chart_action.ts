import type { Services } from '../app/services';
import type { CoreSetup, SetupPlugins } from '../host';
import { takesLayers } from './layers/eligibility';

/** The entries in a chart's menu. Part of the entry bundle, so what they do stays behind `import()`. */
export function registerChartAction(setup: CoreSetup, { uiActions }: SetupPlugins): void {
  const started = (): Promise<Services> =>
    setup.getStartServices().then(([core, plugins]) => ({ core, plugins }));
  uiActions.addTriggerAction('CONTEXT_MENU_TRIGGER', {
    id: 'driftwood_create_detector',
    getDisplayName: () => 'Detect anomalies',
    getIconType: () => 'anomalyDetection',
    isCompatible: async ({ embeddable }) => Boolean(embeddable?.vis?.data?.indexPattern?.timeFieldName),
    async execute({ embeddable }) {
      const [{ openWizard }, services] = await Promise.all([import('./chart_seed'), started()]);
      if (embeddable.vis) await openWizard(services, embeddable, embeddable.vis);
    },
  });
  uiActions.addTriggerAction('CONTEXT_MENU_TRIGGER', {
    id: 'driftwood_link_detectors',
    getDisplayName: () => 'Link detectors',
    getIconType: () => 'link',
    isCompatible: async ({ embeddable }) =>
      Boolean(embeddable?.vis && (await takesLayers(await started(), embeddable.vis))),
    async execute({ embeddable }) {
      const [{ openLinks }, services] = await Promise.all([import('./layers/links_dialog'), started()]);
      if (embeddable.vis) openLinks(services, embeddable, embeddable.vis);
    },
  });
}
