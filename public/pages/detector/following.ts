import { useEffect, useRef } from 'react';
import { SECOND } from '../../../common/duration';
import type { Run } from '../../../common/run';
import { useReload } from '../../app/api';

/** Results are searchable a moment after the run reports them. */
const SETTLING_MS = 1.2 * SECOND;
/** A reload is followed by a pause this many times as long, which leaves the cluster to the run. */
const REST = 3;

/** Reloads the page's data when the run has moved on. */
export function useFollowing({ cursor, state }: Run): void {
  const reload = useReload();
  const position = `${cursor} ${state}`;
  const latest = useRef(position);
  latest.current = position;
  useEffect(() => {
    let [shown, active] = [latest.current, true];
    const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
    void (async () => {
      while (active) {
        const reported = latest.current;
        await pause(SETTLING_MS);
        if (!active || reported === shown) continue;
        const start = Date.now();
        await reload();
        shown = reported;
        await pause(REST * (Date.now() - start));
      }
    })();
    return () => void (active = false);
  }, [reload]);
}
