import { EuiBadge, EuiButton, EuiButtonEmpty, EuiIcon, EuiPanel } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { SampleCard, SampleRemoval, SampleState } from '../../../common/app/samples';
import { useAction, useSend } from '../../app/api';
import { detectorPath } from '../../app/paths';
import { useServices } from '../../app/services';
import { LinkButton } from '../../components/link';
import { Sketch } from './sketch';

const STATES: Record<SampleState, { button?: string; note?: string; icon?: string }> = {
  absent: { button: 'Add sample' },
  partial: { button: 'Finish adding', note: 'Incomplete', icon: 'alert' },
  ended: { button: 'Renew', note: 'Its data has run out', icon: 'clock' },
  added: { note: 'Added', icon: 'check' },
};

interface Props {
  sample: SampleCard;
  /** Wraps the request that adds the sample. */
  whileAdding(request: Promise<unknown>): Promise<void>;
}

export function SampleTile({ sample, whileAdding }: Props): ReactElement {
  const { id, title, kind, story, state, sketch, index, detector_id } = sample;
  const { toasts } = useServices().core.notifications;
  const send = useSend();
  const { busy, run } = useAction();
  const [doing, setDoing] = useState<'add' | 'remove'>();
  const { button, note, icon } = STATES[state];
  const add = (): void => {
    setDoing('add');
    void run(`Could not add ${title}`, () => whileAdding(send('PUT', `/samples/${id}`)));
  };
  const remove = (): void => {
    setDoing('remove');
    void run(`Could not remove ${title}`, async () => {
      const { readers } = await send<SampleRemoval>('DELETE', `/samples/${id}`);
      if (readers.length === 0) return toasts.addSuccess(`Removed ${title}`);
      toasts.addWarning({
        title: `Removed ${title}`,
        text: `Its index ${index} is gone, and is still read by ${readers.join(', ')}.`,
      });
    });
  };
  const [adding, removing] = [busy && doing === 'add', busy && doing === 'remove'];
  return (
    <EuiPanel hasBorder hasShadow={false} role="region" aria-label={title} className="dwSample">
      <div className="dwRow">
        <h3 className="dwSection__title dwGrow">{title}</h3>
        <EuiBadge color="hollow">{kind}</EuiBadge>
      </div>
      <Sketch {...sketch} />
      <p className="dwSample__story">{story}</p>
      <div className="dwRow dwRow--tight">
        {button ? (
          <EuiButton size="s" isLoading={adding} isDisabled={busy} onClick={add}>
            {adding ? 'Writing data…' : button}
          </EuiButton>
        ) : (
          <LinkButton to={detectorPath(detector_id)}>View incidents</LinkButton>
        )}
        <span className="dwNote dwGrow dwSample__state">
          {icon && !adding && (
            <>
              <EuiIcon type={icon} size="s" /> {note}
            </>
          )}
        </span>
        {state !== 'absent' && !adding && (
          <EuiButtonEmpty size="s" color="text" flush="right" isLoading={removing} onClick={remove}>
            Remove
          </EuiButtonEmpty>
        )}
      </div>
    </EuiPanel>
  );
}
