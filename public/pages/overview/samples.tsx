import React, { useEffect, useRef, type ReactElement } from 'react';
import { useHistory } from 'react-router-dom';
import type { SampleCard, SampleList } from '../../../common/app/samples';
import { useApi } from '../../app/api';
import { Loaded } from '../../components/states';
import { samplePath, SampleTile } from './sample_card';

/** Opens a sample once it is added, unless the user has left the page or is still adding another. */
function useOpening(): (sample: SampleCard, request: Promise<unknown>) => Promise<void> {
  const history = useHistory();
  const pending = useRef(0);
  useEffect(() => () => void (pending.current = Infinity), []);
  return async (sample, request) => {
    pending.current++;
    await request.finally(() => pending.current--);
    if (pending.current === 0) history.push(samplePath(sample));
  };
}

/** The samples of detectors or, with `forecasts`, those of forecasters. */
export function Samples({ forecasts = false }: { forecasts?: boolean }): ReactElement {
  const reply = useApi<SampleList>('/samples');
  const open = useOpening();
  return (
    <>
      <p className="dwPage__description dwSamples__purpose">
        Each adds a small index of invented data and a running {forecasts ? 'forecaster' : 'detector'}.
        Removing it takes both away.
      </p>
      <Loaded reply={reply} what="the samples" height={400}>
        {({ samples }) => (
          <div className="dwSamples">
            {samples
              .filter((sample) => sample.forecasts === forecasts)
              .map((sample) => (
                <SampleTile
                  key={sample.id}
                  sample={sample}
                  whileAdding={(request) => open(sample, request)}
                />
              ))}
          </div>
        )}
      </Loaded>
    </>
  );
}
