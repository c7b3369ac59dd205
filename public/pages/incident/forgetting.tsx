import { EuiButton, EuiCallOut, EuiFormRow } from '@elastic/eui';
import React, { useEffect, useState, type ReactElement } from 'react';
import type { TimeRange } from '../../../common/advice';
import { intervalStart, MINUTE, SECOND } from '../../../common/duration';
import type { Incident } from '../../../common/incident';
import type { DetectorForgetting, Forgetting } from '../../../common/snapshot';
import { useAction, useApi, useSend } from '../../app/api';
import { formatPercent, formatSpan, formatTime } from '../../app/format';
import { ActionDialog } from '../../components/action_dialog';
import { ProblemText } from '../../components/controls';
import { Loaded } from '../../components/states';
import { incidentRoute } from '../../incidents/queries';
import { TimeInput, timeOf, timeText } from '../settings/time_input';

const routeOf = ({ id }: Incident): string => `${incidentRoute(id)}/forgotten`;

const isAble = ({ way, problem }: DetectorForgetting): boolean =>
  !problem && (way === 'relearn' || way === 'retrain' || way === 'roll_back');

function outlookText({ way, since = 0, problem }: DetectorForgetting): string {
  if (problem) return `cannot forget it now. ${problem}`;
  if (!way) return 'is not yours to change, and stays as it is.';
  return {
    relearn: `goes back to what it knew at ${formatTime(since)}, and learns again what followed, without this period.`,
    retrain: `has no earlier snapshot, so it is trained anew from ${formatTime(since)}, without this period.`,
    roll_back: `goes back to what it knew at ${formatTime(since)}. It cannot read the documents since then again, so it forgets all of those.`,
    impossible: 'cannot forget it: it has no earlier snapshot, and cannot read its documents again.',
    unlearned: 'has not learned this period in real time, so it has nothing to forget.',
  }[way];
}

function periodProblem({ start, end }: TimeRange, incident: Incident): string | undefined {
  if (Number.isNaN(start + end)) return 'Give a date and a time for both ends.';
  if (start >= end) return 'The period must end after it starts.';
  return start < incident.end && incident.start < end ? undefined : 'The period must overlap the incident.';
}

export function ForgetDialog({ incident, onClose }: { incident: Incident; onClose(): void }): ReactElement {
  const send = useSend();
  const [from, setFrom] = useState(timeText(incident.start));
  const [to, setTo] = useState(timeText(intervalStart(incident.end + MINUTE - 1, MINUTE)));
  const period = { start: timeOf(from), end: timeOf(to) };
  const problem = periodProblem(period, incident);
  const reply = useApi<Forgetting>(
    problem ? undefined : `${routeOf(incident)}?from=${period.start}&to=${period.end}`,
    {
      fresh: true,
    },
  );
  return (
    <ActionDialog
      title="Forget this period"
      action="Forget"
      failure="Could not forget the period"
      isDisabled={problem !== undefined || reply.isLoading || !reply.data?.detectors.some(isAble)}
      act={() => send('PUT', routeOf(incident), { from: period.start, to: period.end })}
      onClose={onClose}
    >
      <p>
        A long fault teaches a model that it is normal, and the next one is missed. Forgetting undoes that for
        all of a detector&apos;s entities. The incident stays, and later results are scored again.
      </p>
      <div className="dwColumns">
        <EuiFormRow fullWidth display="rowCompressed" label="From">
          <TimeInput label="From" text={from} onChange={setFrom} />
        </EuiFormRow>
        <EuiFormRow fullWidth display="rowCompressed" label="To">
          <TimeInput label="To" text={to} onChange={setTo} />
        </EuiFormRow>
      </div>
      <ProblemText problem={problem} />
      {!problem && (
        <Loaded reply={reply} what="what it would do" height={48}>
          {({ detectors }) => (
            <ul className="dwQuieting">
              {detectors.map((each) => (
                <li key={each.detector_id}>
                  <strong>{each.name}</strong> {outlookText(each)}
                </li>
              ))}
            </ul>
          )}
        </Loaded>
      )}
    </ActionDialog>
  );
}

function stateText({ forgotten, progress, error }: DetectorForgetting): string {
  return [
    forgotten && `${formatSpan(forgotten.start, forgotten.end)} is left out.`,
    progress !== undefined && `It is learning again what followed: ${formatPercent(progress)}.`,
    error,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Which models have forgotten the incident's period, and the way back. */
export function ForgottenNotice({ incident }: { incident: Incident }): ReactElement | null {
  const [refreshMs, setRefreshMs] = useState(0);
  const { data } = useApi<Forgetting>(routeOf(incident), { refreshMs });
  const isLearning = data?.detectors.some(({ progress }) => progress !== undefined);
  useEffect(() => setRefreshMs(isLearning ? SECOND : 0), [isLearning]);
  const send = useSend();
  const { busy, run } = useAction();
  const shown =
    data?.detectors.filter(({ forgotten, progress }) => forgotten ?? progress !== undefined) ?? [];
  if (shown.length === 0) return null;
  const title = shown.some(({ forgotten }) => forgotten)
    ? 'This period is forgotten'
    : 'A model is learning again';
  return (
    <EuiCallOut size="s" iconType="eraser" className="dwCallOut" title={title}>
      <div className="dwRow">
        <ul className="dwQuieting dwGrow">
          {shown.map((each) => (
            <li key={each.detector_id}>
              <strong>{each.name}</strong>: {stateText(each)}
            </li>
          ))}
        </ul>
        {shown.some(({ forgotten, way }) => forgotten && (way === 'relearn' || way === 'retrain')) && (
          <EuiButton
            size="s"
            isLoading={busy}
            onClick={() => run('Could not learn it again', () => send('DELETE', routeOf(incident)))}
          >
            Learn it again
          </EuiButton>
        )}
      </div>
    </EuiCallOut>
  );
}
