import { EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { useHistory } from 'react-router-dom';
import type { DetectorStatus } from '../../../common/app/detectors';
import type { Run } from '../../../common/run';
import { formatCount } from '../../../common/wording';
import { useAction, useSend } from '../../app/api';
import { formatLength, formatPercent, formatSpan, formatTime } from '../../app/format';
import { detectorPath } from '../../app/paths';
import { rangeText, type Span } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { Choice } from '../../components/choice';
import { Card } from '../../components/page';
import { Empty, Failure } from '../../components/states';
import { detectorRoute } from '../../detectors/changes';
import { Progress, timeLeft } from './diagnosis';
import { HistoryForm } from './history_form';
import { Results } from './results';

const spanOf = ({ feed, started_at }: Run): Span => ({
  from: feed?.from ?? 0,
  to: feed?.until ?? started_at,
});

/** Without the empty time before the first document. */
function dataSpan(run: Run): Span {
  const { from, to } = spanOf(run);
  const first = run.counts.earliest_record_timestamp ?? from;
  return { from: first > from && first < to ? first : from, to };
}

function outcome({ state, progress, counts, started_at, ended_at = started_at }: Run): string {
  if (state !== 'FINISHED')
    return `${state === 'FAILED' ? 'Failed' : 'Stopped'} at ${formatPercent(progress)}`;
  return `Finished: ${formatCount(counts.processed_record_count, 'document')} in ${formatLength(ended_at - started_at)}`;
}

function UnderWay({ run, stoppable }: { run: Run; stoppable: boolean }): ReactElement {
  const send = useSend();
  const action = useAction();
  const left = run.backlog?.remaining_ms;
  const stop = (): Promise<boolean> =>
    action.run('Could not stop the analysis', () =>
      send('POST', `${detectorRoute(run.detector_id)}/history/stop`),
    );
  return (
    <>
      <div className="dwGrow">
        <Progress
          label="Historical analysis"
          percentage={100 * run.progress}
          note={left === undefined ? undefined : timeLeft(left)}
        />
      </div>
      {stoppable && (
        <EuiButton size="s" iconType="stop" isLoading={action.busy} onClick={stop}>
          Stop analysis
        </EuiButton>
      )}
    </>
  );
}

export function HistoryTab({ detector, history: runs, right }: DetectorStatus): ReactElement {
  const { params } = useUrlState();
  const router = useHistory();
  const [drafting, setDrafting] = useState(false);
  const run = runs.find(({ task_id }) => task_id === params.get('run')) ?? runs.at(0);
  const show = (task?: string): void => {
    setDrafting(false);
    router.push(detectorPath(detector.id, { tab: 'history', run: task }));
  };
  const mayRun = right !== 'read';
  const form = <HistoryForm detector={detector} onStarted={show} />;
  if (!run) {
    return (
      <Card>
        <Empty icon="history" title="No historical analysis yet">
          {detector.source.indices.length > 0
            ? 'See what this detector would have found in past data. It uses a model of its own, and real time goes on meanwhile.'
            : 'This detector has no index to read past data from.'}
          {detector.source.indices.length > 0 && mayRun && form}
        </Empty>
      </Card>
    );
  }
  const name = (one: Run): string =>
    `${formatSpan(spanOf(one).from, spanOf(one).to)}${runs.length > 1 ? ` (run ${formatTime(one.started_at)})` : ''}`;
  return (
    <>
      <Card label="Historical analysis">
        <div className="dwRow dwRow--wrap" style={drafting ? { alignItems: 'baseline' } : undefined}>
          {drafting ? (
            <>
              <strong className="dwGrow">New analysis</strong>
              {form}
              <EuiButtonEmpty size="s" onClick={() => setDrafting(false)}>
                Cancel
              </EuiButtonEmpty>
            </>
          ) : (
            <>
              {runs.length > 1 ? (
                <Choice
                  label="Analysis"
                  options={runs.map((one) => [one.task_id, name(one)])}
                  value={run.task_id}
                  onChange={show}
                />
              ) : (
                <strong>{name(run)}</strong>
              )}
              {run.open ? (
                <UnderWay run={run} stoppable={mayRun} />
              ) : (
                <span className="dwGrow">{outcome(run)}</span>
              )}
              {mayRun && !runs.some(({ open }) => open) && (
                <EuiButton size="s" onClick={() => setDrafting(true)}>
                  New analysis
                </EuiButton>
              )}
            </>
          )}
        </div>
      </Card>
      {run.error && (
        <Failure
          title={run.open ? 'The analysis is held up' : 'The analysis failed'}
          error={new Error(run.error.message)}
        />
      )}
      <Results key={run.task_id} detector={detector} run={run} initial={rangeText(dataSpan(run))} />
    </>
  );
}
