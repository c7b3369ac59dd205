import { useState } from 'react';
import { useHistory } from 'react-router-dom';
import type { DetectorStatus } from '../../../common/app/detectors';
import type { Detector, DetectorConfig } from '../../../common/detector';
import { intervalStart, MINUTE } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import { withoutUnits } from '../../../common/feature_unit';
import { useReadAhead, useSend, type Send } from '../../app/api';
import { detectorPath } from '../../app/paths';
import { useServices } from '../../app/services';
import { resolveRange } from '../../app/time_range';
import { detectorRoute } from '../../detectors/changes';
import type { Form } from './form';

export const isRunning = ({ profile, history }: DetectorStatus): boolean =>
  Boolean(profile.run?.open) || history.some(({ open }) => open);

/** The description and units are all that the wizard can change while a detector runs. */
export function needsStop(before: DetectorConfig, after: DetectorConfig): boolean {
  const [first, second] = [before, after].map((config) =>
    JSON.stringify({ ...config, description: '', analyses: withoutUnits(config.analyses) }),
  );
  return first !== second;
}

export async function stopRuns(send: Send, { detector, profile, history }: DetectorStatus): Promise<void> {
  if (history.some(({ open }) => open)) await send('POST', `${detectorRoute(detector.id)}/history/stop`);
  if (profile.run?.open) await send('POST', `${detectorRoute(detector.id)}/stop`);
}

export interface Saving {
  busy: boolean;
  error?: Error;
  /** `running` is stopped first, and started again if the change is refused. */
  save(running?: DetectorStatus): Promise<void>;
}

export function useSaving(
  { config, draft: { start }, original }: Form,
  onSaved: (detector: { id: string }) => void,
): Saving {
  const { toasts } = useServices().core.notifications;
  const send = useSend();
  const readAhead = useReadAhead();
  const history = useHistory();
  const [state, setState] = useState<Omit<Saving, 'save'>>({ busy: false });
  const attempt = (title: string, id: string, path: string, body?: object): Promise<unknown> =>
    send('POST', detectorRoute(id) + path, body).catch((error) =>
      toasts.addWarning({ title, text: messageOf(error) }),
    );

  const write = async (running?: DetectorStatus): Promise<Detector> => {
    if (!original) return send<Detector>('POST', '/detectors', config);
    if (running) await stopRuns(send, running);
    try {
      // The edit page has warned of what taking over another user's detector deletes.
      return await send<Detector>(
        'PUT',
        `${detectorRoute(original.id)}?if_updated_at=${original.updated_at}&take_over=true`,
        config,
      );
    } catch (error) {
      if (running?.profile.run?.feed) await attempt('The detector is left stopped', original.id, '/start');
      throw error;
    }
  };

  const save: Saving['save'] = async (running) => {
    setState({ busy: true });
    const hasIndex = config.source.indices.length > 0;
    const span = resolveRange(start.range, intervalStart(Date.now(), MINUTE));
    try {
      if (hasIndex && start.history && !span) throw new Error('The past period must end after it starts.');
      const { id, name } = await write(running);
      if (hasIndex && start.realTime) await attempt('Saved, but real time did not start', id, '/start');
      if (hasIndex && start.history && span)
        await attempt('Saved, but the analysis did not start', id, '/history', {
          from: span.from,
          until: span.to,
        });
      await readAhead(detectorRoute(id));
      toasts.addSuccess(`${original ? 'Saved' : 'Created'} ${name}`);
      onSaved({ id });
      history.push(
        detectorPath(id, { tab: hasIndex && start.history && !start.realTime ? 'history' : undefined }),
      );
    } catch (error) {
      setState({ busy: false, error: new Error(messageOf(error)) });
    }
  };
  return { ...state, save };
}
