import { EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { SampleIndex } from '../../common/app/samples';
import type { Watch } from '../../common/watch';
import { useAction, useSend } from '../app/api';
import { useSampleRemoval } from '../detectors/sample_removal';
import { Offer } from './offer';

const TITLE = 'Sample web logs';
const STORY = 'Ten days of invented requests, with a bad release and a slow service';
const BUTTONS = { absent: 'Load sample', partial: 'Finish loading', ended: 'Renew' };

/** Something to watch for whoever has no data at hand. */
export function SampleOffer({ sample, watched }: { sample: SampleIndex; watched?: Watch }): ReactElement {
  const { id, index, state } = sample;
  const send = useSend();
  const loading = useAction();
  const removal = useSampleRemoval(sample, TITLE);
  const remove = state !== 'absent' && !loading.busy && (
    <EuiButtonEmpty size="xs" color="text" isLoading={removal.busy} onClick={removal.remove}>
      Remove sample
    </EuiButtonEmpty>
  );
  if (state === 'added')
    return (
      <Offer
        offer={{ name: index, kind: 'index' }}
        title={TITLE}
        note={STORY}
        watched={watched}
        actions={remove}
      />
    );
  return (
    <li aria-label={TITLE}>
      <div className="dwRow dwOffer">
        <span className="dwOffer__name">{TITLE}</span>
        <span className="dwNote dwGrow">{state === 'ended' ? 'Its data has run out' : STORY}</span>
        {remove}
        <EuiButton
          size="s"
          isLoading={loading.busy}
          isDisabled={removal.busy}
          onClick={() => loading.run(`Could not load ${TITLE}`, () => send('PUT', `/samples/${id}`))}
        >
          {loading.busy ? 'Writing data…' : BUTTONS[state]}
        </EuiButton>
      </div>
    </li>
  );
}
