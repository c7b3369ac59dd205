import { EuiFormRow } from '@elastic/eui';
import React, { useState, type ReactElement, type ReactNode } from 'react';
import { splitFields } from '../../../../common/analysis';
import type { RuledDetector } from '../../../../common/app/rules';
import { shiftsTime, type Rule } from '../../../../common/rule';
import { useSend } from '../../../app/api';
import { useServices } from '../../../app/services';
import { AddButton, ProblemText, Select } from '../../../components/controls';
import { removedAt, replacedAt } from '../../../components/list_edits';
import { EditorDialog } from '../editor_dialog';
import { blankRule, NEW_CONDITION, newScope, ruleProblem, type RuleDraft } from './drafts';
import { ConditionRow, ScopeRow } from './parts';
import { saveRule, type RulePlace } from './storing';
import { analysisText, describeRule, effectOf, EFFECTS } from './wording';

interface Props {
  title: string;
  detectors: RuledDetector[];
  lists: string[];
  place: RulePlace;
  /** With a rule to start from, the place is fixed. */
  initial?: RuleDraft;
  note?: ReactNode;
  onClose(): void;
}

export function RuleDialog({
  title,
  detectors,
  lists,
  initial,
  note,
  onClose,
  ...props
}: Props): ReactElement | null {
  const send = useSend();
  const { toasts } = useServices().core.notifications;
  const [place, setPlace] = useState(props.place);
  const [edited, setRule] = useState(initial);
  const detector = detectors.find(({ id }) => id === place.detectorId);
  const analysis = detector?.analyses[place.analysis];
  if (!detector || !analysis) return null;
  const rule = edited ?? blankRule(analysis);
  const { scope, conditions } = rule;
  const free = splitFields(analysis).find((field) => scope.every((entry) => entry.field !== field));
  const problem = ruleProblem(rule);
  const move = (next: RulePlace): void => {
    setPlace(next);
    setRule(undefined);
  };
  const save = async (): Promise<void> => {
    await saveRule(send, place, rule, detector.name, lists);
    toasts.addSuccess({
      title: 'Saved the rule',
      text: 'It applies from the next interval. Past results stay as they are.',
    });
  };
  return (
    <EditorDialog title={title} what="rule" valid={!problem} save={save} onClose={onClose}>
      {(insist) => (
        <>
          {note && <p className="dwItem__text">{note}</p>}
          <div className="dwColumns">
            <EuiFormRow fullWidth display="rowCompressed" label="Detector">
              <Select
                options={(initial ? [detector] : detectors).map(({ id, name }) => [id, name])}
                value={detector.id}
                onChange={(detectorId) => move({ detectorId, analysis: 0 })}
              />
            </EuiFormRow>
            <EuiFormRow fullWidth display="rowCompressed" label="Effect">
              <Select
                options={Object.entries(
                  shiftsTime(rule) ? { [effectOf(rule)]: "Shift the model's clock" } : EFFECTS,
                )}
                value={effectOf(rule)}
                onChange={(effect) => setRule({ ...rule, actions: effect.split(',') as Rule['actions'] })}
              />
            </EuiFormRow>
          </div>
          {detector.analyses.length > 1 && !initial && (
            <EuiFormRow fullWidth display="rowCompressed" label="Analysis">
              <Select
                options={detector.analyses.map((each, index) => [String(index), analysisText(each)])}
                value={String(place.analysis)}
                onChange={(index) => move({ ...place, analysis: Number(index) })}
              />
            </EuiFormRow>
          )}
          <div className="dwItems">
            <h3 className="dwSubheading">When all of these hold</h3>
            {scope.map((part, index) => (
              <ScopeRow
                key={index}
                analysis={analysis}
                lists={lists}
                part={part}
                onChange={(next) => setRule({ ...rule, scope: replacedAt(scope, index, next) })}
                onRemove={() => setRule({ ...rule, scope: removedAt(scope, index) })}
              />
            ))}
            {conditions.map((part, index) => (
              <ConditionRow
                key={index}
                analysis={analysis}
                part={part}
                onChange={(next) => setRule({ ...rule, conditions: replacedAt(conditions, index, next) })}
                onRemove={() => setRule({ ...rule, conditions: removedAt(conditions, index) })}
              />
            ))}
            <ProblemText problem={insist ? problem : undefined} />
            <div className="dwRow">
              <AddButton onClick={() => setRule({ ...rule, conditions: [...conditions, NEW_CONDITION] })}>
                Add condition
              </AddButton>
              {free !== undefined && (
                <AddButton onClick={() => setRule({ ...rule, scope: [...scope, newScope(free)] })}>
                  Limit to some entities
                </AddButton>
              )}
            </div>
          </div>
          <p className="dwRuleSentence" role="status">
            {describeRule(rule, analysis)}
          </p>
        </>
      )}
    </EditorDialog>
  );
}
