import type { Severity } from '../../common/result';
import type { EmbeddableInput } from '../host';

/** Dashboards saves these types and the input below with each panel, so both must stay readable. */
export const PANEL_NAMES = {
  driftwood_incidents: 'Incident list',
  driftwood_chart: 'Anomaly chart',
  driftwood_heat_map: 'Anomaly heat map',
  driftwood_table: 'Anomaly table',
  driftwood_forecast: 'Forecast',
} as const;

export type PanelType = keyof typeof PANEL_NAMES;

/** The panels that show what detectors found in the dashboard's time range. */
export type ResultPanelType = Exclude<PanelType, 'driftwood_forecast'>;

export interface PanelSettings {
  version?: 1;
  /** Ids. The chart takes one, and the forecast a forecaster's; for the others, none stands for all. */
  detectors?: string[];
  /** Shows each detector's newest historical analysis in place of real time. Incidents are always of both. */
  historical?: boolean;
  /** The lowest to show. */
  severity?: Severity;
  /** The chart's entity. Without it, the filters choose, or else the worst anomaly does. */
  series_id?: string;
  /** The field whose values are the heat map's rows. Without it they are entities, or detectors. */
  field?: string;
}

export type PanelInput = EmbeddableInput & PanelSettings;
