import { EuiFieldText } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { useHistory } from 'react-router-dom';
import type { DetectorStatus } from '../../../common/app/detectors';
import { statusOf } from '../../../common/app/status';
import type { SourceOutline } from '../../../common/app/wizard';
import type { Detector } from '../../../common/detector';
import { DAY, describeDuration, HOUR, MINUTE } from '../../../common/duration';
import { unitOf } from '../../../common/feature_unit';
import { LONGEST_HORIZON } from '../../../common/forecaster';
import { LIMITS } from '../../../common/limits';
import { useSend } from '../../app/api';
import { forecasterPath } from '../../app/paths';
import { useTimeZone } from '../../app/time_zone';
import { FormRow, Select } from '../../components/controls';
import { detectorRoute, useChanges } from '../../detectors/changes';
import { horizonOptions } from '../../forecasts/horizons';
import { LimitField, limitOf } from '../../forecasts/limit_field';
import { EditorDialog } from '../settings/editor_dialog';
import { useAnswer } from '../wizard/answers';
import { changedForecaster, draftOf, newForecaster, unitOfDraft, type Draft } from './draft';
import { SourceFields } from './source_fields';

const INTERVALS = [MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, DAY].map(
  (length) => [String(length), describeDuration(length)] as const,
);

/** The horizon stays as long as it was, if the new interval allows. */
function withInterval({ horizon, intervalMs }: Draft, next: number): Partial<Draft> {
  const counts = horizonOptions(next, LONGEST_HORIZON).map(([count]) => Number(count));
  const kept = counts.find((count) => count * next >= horizon * intervalMs) ?? counts[counts.length - 1];
  return { intervalMs: next, horizon: kept, alertWithin: undefined };
}

function sourceProblems(
  { indices, measure, field }: Draft,
  timeField?: string,
): Partial<Record<keyof Draft, string>> {
  return {
    indices: indices.length === 0 ? 'Choose an index.' : undefined,
    timeField: timeField ? undefined : 'Choose the field with the time.',
    field: measure === 'count' || field ? undefined : 'Choose a field.',
  };
}

/** Creates and starts a forecaster or, given one's `status`, changes what leaves its data as it is. */
export function ForecasterDialog({
  status,
  onClose,
}: {
  status?: DetectorStatus;
  onClose(): void;
}): ReactElement {
  const forecaster = status?.detector;
  const [send, history, timeZone, { apply }] = [useSend(), useHistory(), useTimeZone(), useChanges()];
  const [draft, setDraft] = useState(() => draftOf(forecaster));
  const { name, indices, intervalMs, horizon, alertWithin = horizon } = draft;
  const change = (part: Partial<Draft>): void => setDraft({ ...draft, ...part });
  const outline = useAnswer<SourceOutline>('outline', indices.length > 0 ? { indices } : undefined, 0);
  const timeField = draft.timeField ?? outline.value?.time_field;
  const unit = forecaster
    ? unitOf(forecaster.analyses[0].features[0])
    : unitOfDraft(draft, outline.value?.fields ?? []);
  const { limit, problem } = limitOf(draft.limit, unit);
  const problems = {
    name: /^[\w.-]+$/.test(name) ? undefined : 'Give a name of letters, digits, ".", "_" and "-".',
    limit: problem,
    ...(!forecaster && sourceProblems(draft, timeField)),
  };
  const isRunning = status !== undefined && statusOf(status.profile).started;
  const create = async (): Promise<void> => {
    const created = await send<Detector>(
      'POST',
      '/detectors',
      newForecaster(draft, timeField ?? '', unit, timeZone),
    );
    await apply('start', [created]);
    // Once the dialog has closed.
    setTimeout(() => history.push(forecasterPath(created.id)));
  };
  return (
    <EditorDialog
      title={forecaster ? 'Edit forecaster' : 'Create forecaster'}
      what="forecaster"
      valid={Object.values(problems).every((each) => each === undefined)}
      save={
        forecaster
          ? () => send('PUT', detectorRoute(forecaster.id), changedForecaster(forecaster, draft, unit))
          : create
      }
      onClose={onClose}
    >
      {(insist) => (
        <>
          <FormRow label="Name" problem={insist ? problems.name : undefined}>
            <EuiFieldText
              compressed
              fullWidth
              data-autofocus
              maxLength={LIMITS.nameLength}
              value={name}
              onChange={({ target }) => change({ name: target.value })}
            />
          </FormRow>
          {!forecaster && (
            <SourceFields draft={draft} outline={outline} problems={insist ? problems : {}} change={change} />
          )}
          <div className="dwColumns">
            {!forecaster && (
              <FormRow label="Interval">
                <Select
                  options={INTERVALS}
                  value={String(intervalMs)}
                  onChange={(next) => change(withInterval(draft, Number(next)))}
                />
              </FormRow>
            )}
            <FormRow
              label="Horizon"
              help={isRunning ? 'To change it, stop the forecaster first.' : undefined}
            >
              <Select
                options={horizonOptions(intervalMs, isRunning ? 0 : LONGEST_HORIZON, horizon)}
                value={String(horizon)}
                onChange={(next) => change({ horizon: Number(next) })}
              />
            </FormRow>
          </div>
          <div className="dwColumns">
            <FormRow label="Limit" problem={problems.limit}>
              <LimitField draft={draft.limit} unit={unit} onChange={(next) => change({ limit: next })} />
            </FormRow>
            <FormRow label="Alert when it is within" help={limit ? undefined : 'Alerts need a limit.'}>
              <Select
                options={horizonOptions(intervalMs, horizon, Math.min(alertWithin, horizon))}
                value={String(Math.min(alertWithin, horizon))}
                onChange={(next) => change({ alertWithin: Number(next) })}
              />
            </FormRow>
          </div>
        </>
      )}
    </EditorDialog>
  );
}
