import { EuiButton, EuiButtonEmpty, EuiCallOut } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { covers } from '../../../common/access';
import type { Expectation, Incident, QuietingRule } from '../../../common/incident';
import { formatCount } from '../../../common/wording';
import { useAction, useApi, useSend } from '../../app/api';
import { Dialog } from '../../components/dialog';
import { Loaded } from '../../components/states';
import { incidentRoute } from '../../incidents/queries';
import { formatMark } from '../../incidents/wording';
import { useRuledDetectors } from '../settings/resources';
import { RuleText } from '../settings/rules/rule_text';
import { analysisText } from '../settings/rules/wording';

const routeOf = ({ id }: Incident): string => `${incidentRoute(id)}/expected`;

function Rules({ rules }: { rules: QuietingRule[] }): ReactElement {
  return (
    <Loaded reply={useRuledDetectors()} what="the detectors" height={48}>
      {({ detectors }) => (
        <ul className="dwQuieting">
          {rules.map(({ detector_id, analysis_index, rule, problem }, i) => {
            const detector = detectors.find(({ id }) => id === detector_id);
            const analysis = detector?.analyses.at(analysis_index);
            return (
              <li key={i}>
                <strong>{detector?.name}</strong>
                {analysis && detector?.analyses.length !== 1 && `, ${analysisText(analysis)}`}:{' '}
                {analysis && <RuleText rule={rule} detectorId={detector_id} analysis={analysis} />}
                {problem && <p className="dwNote">This one cannot be added. {problem}</p>}
              </li>
            );
          })}
        </ul>
      )}
    </Loaded>
  );
}

export function ExpectedDialog({ incident, onClose }: { incident: Incident; onClose(): void }): ReactElement {
  const reply = useApi<Expectation>(routeOf(incident), { fresh: true });
  const send = useSend();
  const { busy, run } = useAction();
  const usable = reply.data?.rules.filter(({ problem }) => !problem).length ?? 0;
  const mark = (apply_rules: boolean) => async (): Promise<void> => {
    if (await run('Could not mark the incident', () => send('PUT', routeOf(incident), { apply_rules })))
      onClose();
  };
  const buttons = (
    <>
      <EuiButtonEmpty size="s" onClick={onClose}>
        Cancel
      </EuiButtonEmpty>
      <EuiButton size="s" isDisabled={busy} onClick={mark(false)}>
        Only mark it
      </EuiButton>
      {usable > 0 && (
        <EuiButton size="s" fill isDisabled={busy} onClick={mark(true)}>
          Mark and add {formatCount(usable, 'rule')}
        </EuiButton>
      )}
    </>
  );
  return (
    <Dialog title="Mark as expected" buttons={buttons} onClose={onClose}>
      <Loaded reply={reply} what="the rules">
        {({ rules }) =>
          rules.length === 0 ? (
            <p>Its detectors have changed since, so no rule can be drafted from it.</p>
          ) : (
            <div className="dwFields">
              <p>
                {rules.length > 1 ? 'These rules' : 'This rule'} would quiet its like from the next interval
                on:
              </p>
              <Rules rules={rules} />
              <p className="dwNote">
                A rule goes by entity and size, not by cause: a like change elsewhere in the same series is
                quieted too. Anything worse is still reported, and all of this can be undone.
              </p>
            </div>
          )
        }
      </Loaded>
    </Dialog>
  );
}

/** Who marked it, the rules that came with that, and the way back. */
export function ExpectedNotice({ incident }: { incident: Incident }): ReactElement {
  const { data } = useApi<Expectation>(routeOf(incident));
  const send = useSend();
  const { busy, run } = useAction();
  const title = `Marked as expected ${incident.expected ? formatMark(incident.expected) : ''}`;
  return (
    <EuiCallOut size="s" iconType="bellSlash" className="dwCallOut" title={title}>
      <div className="dwRow">
        <div className="dwGrow">
          {data?.expected &&
            (data.applied ? (
              <Rules rules={data.rules} />
            ) : (
              'No rule was added, so its like is still reported.'
            ))}
        </div>
        {incident.detectors.some(({ right }) => covers(right, 'change')) && (
          <EuiButton
            size="s"
            isLoading={busy}
            onClick={() => run('Could not undo it', () => send('DELETE', routeOf(incident)))}
          >
            {data?.applied ? 'Undo, and remove the rules' : 'Undo'}
          </EuiButton>
        )}
      </div>
    </EuiCallOut>
  );
}
