import { EuiBadge, EuiButton, EuiButtonEmpty, EuiIcon, EuiPanel } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { SampleCard, SampleState } from '../../../common/app/samples';
import { useAction, useSend } from '../../app/api';
import { detectorPath, forecasterPath } from '../../app/paths';
import { LinkButton } from '../../components/link';
import { useSampleRemoval } from '../../detectors/sample_removal';
import { Sketch } from './sketch';

const STATES: Record<SampleState, { button?: string; note?: string; icon?: string }> = {
  absent: { button: 'Add sample' },
  partial: { button: 'Finish adding', note: 'Incomplete', icon: 'alert' },
  ended: { button: 'Renew', note: 'Its data has run out', icon: 'clock' },
  added: { note: 'Added', icon: 'check' },
};

export const samplePath = ({ forecasts, detector_id }: SampleCard): string =>
  (forecasts ? forecasterPath : detectorPath)(detector_id);

interface Props {
  sample: SampleCard;
  /** Wraps the request that adds the sample. */
  whileAdding(request: Promise<unknown>): Promise<void>;
}

export function SampleTile({ sample, whileAdding }: Props): ReactElement {
  const { id, title, kind, story, state, sketch, forecasts } = sample;
  const send = useSend();
  const { busy: adding, run } = useAction();
  const { busy: removing, remove } = useSampleRemoval(sample, title);
  const { button, note, icon } = STATES[state];
  const add = (): void =>
    void run(`Could not add ${title}`, () => whileAdding(send('PUT', `/samples/${id}`)));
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
          <EuiButton size="s" isLoading={adding} isDisabled={adding || removing} onClick={add}>
            {adding ? 'Writing data…' : button}
          </EuiButton>
        ) : (
          <LinkButton to={samplePath(sample)}>View {forecasts ? 'forecasts' : 'incidents'}</LinkButton>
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
