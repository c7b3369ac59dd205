import React, { useEffect, useRef, type ReactElement } from 'react';
import { useHistory } from 'react-router-dom';
import type { SampleCard, SampleList } from '../../../common/app/samples';
import { useApi } from '../../app/api';
import { detectorPath } from '../../app/paths';
import { Loaded } from '../../components/states';
import { SampleTile } from './sample_card';

/** Opens a sample once it is added, unless the user has left the page or is still adding another. */
function useOpening(): (sample: SampleCard, request: Promise<unknown>) => Promise<void> {
  const history = useHistory();
  const pending = useRef(0);
  useEffect(() => () => void (pending.current = Infinity), []);
  return async (sample, request) => {
    pending.current++;
    await request.finally(() => pending.current--);
    if (pending.current === 0) history.push(detectorPath(sample.detector_id));
  };
}

export function Samples(): ReactElement {
  const reply = useApi<SampleList>('/samples');
  const open = useOpening();
  return (
    <>
      <p className="dwPage__description dwSamples__purpose">
        Each adds a small index of invented data and a running detector. Removing it takes both away.
      </p>
      <Loaded reply={reply} what="the samples" height={400}>
        {({ samples }) => (
          <div className="dwSamples">
            {samples.map((sample) => (
              <SampleTile key={sample.id} sample={sample} whileAdding={(request) => open(sample, request)} />
            ))}
          </div>
        )}
      </Loaded>
    </>
  );
}
