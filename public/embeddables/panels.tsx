import React from 'react';
import { Subscription } from 'rxjs';
import { openRoot, type Root } from '../app/root';
import type { Services } from '../app/services';
import { embeddableBase, type Container, type Embeddable } from '../host';
import { ForecastForm } from './forecast_form';
import { ForecastPanel } from './forecast_panel';
import { PANEL_NAMES, type PanelInput, type PanelType } from './kinds';
import { PanelView } from './panel_view';
import { SettingsForm } from './settings_form';

/** What of the input decides what is shown. A dashboard also changes the rest, for example in edit mode. */
const question = ({ title, viewMode, hidePanelTitles, refreshConfig, ...rest }: PanelInput): string =>
  JSON.stringify(rest);

/** It follows all three of a dashboard's refresh paths: new input, `reload` and the auto-refresh timer. */
export function createPanel(
  type: PanelType,
  services: Services,
  input: PanelInput,
  parent?: Container,
): Embeddable<PanelInput> {
  class Panel extends embeddableBase()<PanelInput> {
    readonly type = type;
    private root?: Root;
    private asked?: string;
    private subscriptions = new Subscription();

    override render(element: HTMLElement): void {
      super.render(element);
      this.close();
      this.root = openRoot(element, services);
      const { timefilter } = services.plugins.data.query.timefilter;
      this.subscriptions.add(timefilter.getAutoRefreshFetch$().subscribe(() => this.reload()));
      this.subscriptions.add(
        this.getInput$().subscribe((next) => question(next) === this.asked || this.reload()),
      );
    }

    reload(): void {
      this.asked = question(this.getInput());
      const props = { input: this.getInput(), now: Date.now() };
      this.root?.render(
        type === 'driftwood_forecast' ? <ForecastPanel {...props} /> : <PanelView type={type} {...props} />,
      );
    }

    override destroy(): void {
      super.destroy();
      this.close();
    }

    private close(): void {
      this.subscriptions.unsubscribe();
      this.root?.unmount();
      [this.root, this.asked, this.subscriptions] = [undefined, undefined, new Subscription()];
    }
  }
  return new Panel(input, { defaultTitle: PANEL_NAMES[type] }, parent);
}

/** Rejects if the user cancels, as the host expects. */
export function askSettings(type: PanelType, services: Services): Promise<Partial<PanelInput>> {
  return new Promise((resolve, reject) => {
    const modal = services.core.overlays.openModal((element) => {
      const root = openRoot(element, services);
      const add = (settings: Partial<PanelInput>): void => {
        resolve(settings);
        modal.close();
      };
      const Form = type === 'driftwood_forecast' ? ForecastForm : SettingsForm;
      root.render(<Form type={type} onAdd={add} onCancel={() => modal.close()} />);
      return root.unmount;
    });
    void modal.onClose.then(() => reject(new Error('No panel was added')));
  });
}
