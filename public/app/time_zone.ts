import { useServices } from './services';

/** The zone in which the pages show times. */
export function useTimeZone(): string {
  const zone = useServices().core.uiSettings.get('dateFormat:tz', 'Browser');
  return zone === 'Browser' ? Intl.DateTimeFormat().resolvedOptions().timeZone : zone;
}
