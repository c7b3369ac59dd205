/** Monitors of the Alerting plugin that depend on detectors. */
import type { Monitors } from '../../common/alerts';
import { useApi, type Reply, type Send } from '../app/api';

const PATH = '/monitors';

type Identified = Array<{ id: string }>;

const bodyOf = (detectors: Identified): object => ({ detectors: detectors.map(({ id }) => id) });

export function useMonitors(detectors: Identified): Reply<Monitors> {
  return useApi<Monitors>(PATH, { body: bodyOf(detectors) });
}

export function findMonitors(send: Send, detectors: Identified): Promise<Monitors> {
  return send<Monitors>('POST', PATH, bodyOf(detectors));
}

/** Undefined if no monitor is at work. */
export function monitorWarning(found: Monitors | undefined): string | undefined {
  const names = [...new Set(found?.monitors.filter(({ enabled }) => enabled).map(({ name }) => `"${name}"`))];
  if (names.length === 0) return undefined;
  const [noun, verb] = names.length === 1 ? ['monitor', 'depends'] : ['monitors', 'depend'];
  return `The Alerting ${noun} ${names.join(', ')} ${verb} on these results`;
}
