import { messageOf } from '../../common/errors';
import { formatCount } from '../../common/wording';
import { useAction, useSend } from '../app/api';
import { useServices } from '../app/services';
import { unlinkDetectors } from '../embeddables/layers/links';
import { findMonitors, monitorWarning } from './monitors';

export interface Named {
  id: string;
  name: string;
}

export const detectorRoute = (id: string): string => `/detectors/${encodeURIComponent(id)}`;

export function namesOf(detectors: Named[]): string {
  return detectors.length === 1 ? detectors[0].name : formatCount(detectors.length, 'detector');
}

const CHANGES = {
  start: { method: 'POST', suffix: '/start', done: 'Started' },
  stop: { method: 'POST', suffix: '/stop', done: 'Stopped' },
  delete: { method: 'DELETE', suffix: '', done: 'Deleted' },
} as const;

export interface Changes {
  busy: boolean;
  /** Goes on past a failure, and then names each one. */
  apply(change: keyof typeof CHANGES, detectors: Named[]): Promise<boolean>;
}

export function useChanges(): Changes {
  const services = useServices();
  const { toasts } = services.core.notifications;
  const send = useSend();
  const { busy, run } = useAction();
  const apply: Changes['apply'] = (change, detectors) =>
    run(`Could not ${change} ${detectors.length === 1 ? detectors[0].name : 'every detector'}`, async () => {
      const { method, suffix, done } = CHANGES[change];
      const changed: Named[] = [];
      const failures: string[] = [];
      for (const detector of detectors) {
        try {
          await send(method, detectorRoute(detector.id) + suffix);
          changed.push(detector);
        } catch (error) {
          failures.push(`${detectors.length > 1 ? `${detector.name}: ` : ''}${messageOf(error)}`);
        }
      }
      if (changed.length > 0) toasts.addSuccess(`${done} ${namesOf(changed)}`);
      if (changed.length > 0 && change === 'stop') {
        // The stop has succeeded, whatever the Alerting plugin says.
        const warning = await findMonitors(send, changed).then(monitorWarning, () => undefined);
        if (warning) toasts.addWarning({ title: 'A monitor is left without results', text: `${warning}.` });
      }
      if (changed.length > 0 && change === 'delete') {
        await unlinkDetectors(
          services,
          changed.map(({ id }) => id),
        ).catch((error) =>
          toasts.addWarning({ title: 'Links to charts may be left', text: messageOf(error) }),
        );
      }
      if (failures.length > 0) throw new Error(failures.join(' '));
    });
  return { busy, apply };
}
