import React, { type ReactElement } from 'react';
import { describeDuration } from '../../common/duration';
import type { Watch, WatchRequest } from '../../common/watch';
import { useApi } from '../app/api';
import { detectorPath } from '../app/paths';
import { Link } from '../components/link';
import { Loaded } from '../components/states';
import { StatusLabel } from '../components/status';
import './watch.scss';

/** What a watch looks at and why, and what it leaves out. */
export function Plan({ watch }: { watch: Watch }): ReactElement {
  const { detectors, interval_ms, interval_reason, notes, left_out } = watch;
  const timing = `Intervals are ${describeDuration(interval_ms)} long${interval_reason && `, ${interval_reason}`}.`;
  return (
    <div className="dwPlan">
      <ul aria-label="What is watched" className="dwPlan__detectors">
        {detectors.map(({ id, name, reason, status }) => (
          <li key={name}>
            <span className="dwPlan__name">{status ? <Link to={detectorPath(id)}>{name}</Link> : name}</span>
            <span className="dwLines">
              <span>{reason}</span>
              {status && watch.state !== 'training' && status.reason && (
                <span className="dwNote">{status.reason}</span>
              )}
            </span>
            {status && (
              <StatusLabel
                status={
                  watch.state === 'training' && status.state !== 'failing'
                    ? { ...status, troubled: false, percentage: undefined }
                    : status
                }
              />
            )}
          </li>
        ))}
      </ul>
      <p className="dwNote">{[timing, ...notes].join(' ')}</p>
      {left_out.length > 0 && (
        <div className="dwPlan__omissions">
          <strong>Left out</strong>
          <ul aria-label="Left out">
            {left_out.map(({ text, remedy }) => (
              <li key={text}>
                {text} <span className="dwPlan__remedy">{remedy}</span>
              </li>
            ))}
          </ul>
        </div>
      )}
    </div>
  );
}

/** What a request would watch. */
export function DryRun({ request }: { request: Omit<WatchRequest, 'dry_run'> }): ReactElement {
  const reply = useApi<Watch>('/watch', { body: { ...request, dry_run: true }, fresh: true });
  return (
    <Loaded reply={reply} what="the plan" height={96}>
      {(watch) => <Plan watch={watch} />}
    </Loaded>
  );
}
