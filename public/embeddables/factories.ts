import type { CoreSetup, SetupPlugins } from '../host';
import { PANEL_NAMES, type PanelInput, type PanelType } from './kinds';

/** Part of the entry bundle, so all that draws stays behind `import()`. */
export function registerPanels(setup: CoreSetup, { embeddable }: SetupPlugins): void {
  for (const type of Object.keys(PANEL_NAMES) as PanelType[]) {
    embeddable.registerEmbeddableFactory<PanelInput>(type, {
      type,
      getDisplayName: () => PANEL_NAMES[type],
      isEditable: async () => true,
      async getExplicitInput() {
        const [{ askSettings }, [core, plugins]] = await Promise.all([
          import('./panels'),
          setup.getStartServices(),
        ]);
        return askSettings(type, { core, plugins });
      },
      async create(input, parent) {
        const [{ createPanel }, [core, plugins]] = await Promise.all([
          import('./panels'),
          setup.getStartServices(),
        ]);
        return createPanel(type, { core, plugins }, input, parent);
      },
    });
  }
}
