import { EuiButtonEmpty } from '@elastic/eui';
import React, { useEffect, useRef, useState, type ReactElement } from 'react';
import type { Watch } from '../../common/watch';
import { useReload } from '../app/api';
import { useUrlState } from '../app/url_state';
import { WatchCard } from './watch_card';
import { isUnderWay, useWatches } from './watches';

/** The page's data is asked for again so many times during a training. */
const RELOADS = 5;

function Progress({ watch }: { watch: Watch }): ReactElement {
  const [chosen, choose] = useState<boolean>();
  // Once there are incidents to read, the plan makes room for them.
  const open = chosen ?? isUnderWay(watch);
  const omitted = watch.left_out.length > 0 ? ', and what is left out' : '';
  const toggle = (
    <EuiButtonEmpty
      size="xs"
      flush="right"
      iconType={open ? 'arrowUp' : 'arrowDown'}
      iconSide="right"
      aria-expanded={open}
      onClick={() => choose(!open)}
    >
      What is watched{omitted}
    </EuiButtonEmpty>
  );
  return <WatchCard watch={watch} brief={!open} actions={toggle} />;
}

/** For the first page: the watches that are training, and the one that the address names as just made. */
export function WatchProgress(): ReactElement {
  const fresh = useUrlState().params.get('watch');
  const shown = (useWatches().data?.watches ?? []).filter((watch) => isUnderWay(watch) || watch.id === fresh);
  const reload = useReload();
  const stage = shown.map(({ state, progress }) => `${state} ${Math.floor(RELOADS * progress)}`).join();
  const seen = useRef(stage);
  useEffect(() => {
    if (seen.current !== stage) void reload();
    seen.current = stage;
  }, [stage, reload]);
  return (
    <>
      {shown.map((watch) => (
        <Progress key={watch.id} watch={watch} />
      ))}
    </>
  );
}
