import moment from 'moment-timezone';
import type { UiSettings } from '../../public/host';
import { AUGMENTATION_SETTING, MAX_LINKS_SETTING } from '../../public/host_layers';
import { preference, stored } from './preferences';

export const BROWSER_ZONE = 'Browser';

const DEFAULTS = {
  dateFormat: 'MMM D, YYYY @ HH:mm:ss.SSS',
  'dateFormat:dow': 'Sunday',
  'query:enhancements:enabled': false,
  [AUGMENTATION_SETTING]: true,
  [MAX_LINKS_SETTING]: 10,
};

/** Also makes the shared moment follow the time zone, as Dashboards does. */
export function createUiSettings(overrides: Record<string, unknown>): UiSettings {
  const wanted = String(overrides['dateFormat:tz'] ?? preference('tz') ?? BROWSER_ZONE);
  const zone = moment.tz.zone(wanted)?.name;
  moment.tz.setDefault(zone);
  const values: Record<string, unknown> = {
    ...DEFAULTS,
    ...JSON.parse(stored('settings') ?? '{}'),
    ...overrides,
    'dateFormat:tz': zone ?? BROWSER_ZONE,
  };
  return {
    get: <T>(key: string, defaultValue?: T): T => {
      const value = values[key] ?? defaultValue;
      if (value === undefined) throw new Error(`There is no UI setting "${key}", and no default was given`);
      return value as T;
    },
  };
}
