import React, { type ReactElement } from 'react';
import { MINUTE } from '../../common/duration';
import type { IncidentState } from '../../common/incident';
import { formatWhole } from '../../common/wording';
import { formatAgo, formatEnd, formatLength, formatTime } from '../app/format';

export interface Lasting {
  start: number;
  /** Of its last unusual interval. */
  end: number;
  state?: IncidentState;
}

export function Ongoing({ count }: { count?: number }): ReactElement {
  return (
    <span className="dwOngoing">{count === undefined ? 'Ongoing' : `${formatWhole(count)} ongoing`}</span>
  );
}

/** What is open stays so for a while after its last unusual interval, and for good if its detector stops. */
export function lengthSoFar({ start, end }: Lasting, intervalMs: number): string {
  const quiet = Date.now() - end > 2 * intervalMs + 5 * MINUTE;
  return quiet ? `last seen ${formatAgo(end)}` : `${formatLength(end - start)} so far`;
}

/** The start, and under it how long it lasted or that it goes on. */
export function When({ intervalMs, ...lasting }: Lasting & { intervalMs: number }): ReactElement {
  const { start, end, state } = lasting;
  return (
    <span className="dwLines">
      <span>{formatTime(start)}</span>
      <span className="dwNote">
        {state === 'open' ? (
          <>
            <Ongoing /> · {lengthSoFar(lasting, intervalMs)}
          </>
        ) : (
          `${formatLength(end - start)}, to ${formatEnd(start, end)}`
        )}
      </span>
    </span>
  );
}
