import { EuiCallOut, EuiProgress } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { statusOf } from '../../../common/app/status';
import { describeDuration, MINUTE } from '../../../common/duration';
import type { Diagnosis as Finding, Profile } from '../../../common/profile';
import { isCatchingUp } from '../../../common/run';
import { formatCount } from '../../../common/wording';

const TITLES: Record<Finding['kind'], string> = {
  initializing: 'Learning what is normal',
  starved: 'Not enough data',
  failing: 'This detector is failing',
  behind: 'Catching up',
  limited: 'Some entities are left out',
  late_data: 'Documents arrive late',
};

interface ProgressProps {
  label: string;
  percentage: number;
  note?: string;
}

export function Progress({ label, percentage, note }: ProgressProps): ReactElement {
  return (
    <div className="dwRow dwProgress">
      <div className="dwGrow">
        <EuiProgress value={percentage} max={100} size="s" color="primary" aria-label={label} />
      </div>
      <span>{[`${Math.floor(percentage)}%`, note].filter(Boolean).join(' · ')}</span>
    </div>
  );
}

export const timeLeft = (milliseconds: number): string =>
  `about ${describeDuration(Math.max(1000, milliseconds))} left`;

function InitProgress({ profile }: { profile: Profile }): ReactElement | null {
  const { init_progress: init, run } = profile;
  if (!init || (init.needed_shingles === 0 && !run?.backlog)) return null;
  // Stored data is read far faster than the clock brings new intervals.
  const reading = !run || isCatchingUp(run);
  const note = reading
    ? 'training on stored data'
    : `${formatCount(init.needed_shingles, 'more interval')}, ${timeLeft(init.estimated_minutes_left * MINUTE)}`;
  return <Progress label="Initialization" percentage={statusOf(profile).percentage ?? 0} note={note} />;
}

/** Why the detector is not scoring, or not as well as it could, and what to change. */
export function Diagnosis({ profile }: { profile: Profile }): ReactElement | null {
  const { diagnosis, error } = profile;
  const { state, troubled } = statusOf(profile);
  const kind = diagnosis?.kind ?? (state === 'failing' || state === 'initializing' ? state : undefined);
  if (!kind) return null;
  return (
    <EuiCallOut
      size="s"
      className="dwCallOut"
      color={kind === 'failing' ? 'danger' : troubled ? 'warning' : 'primary'}
      iconType={troubled ? 'alert' : 'training'}
      title={TITLES[kind]}
    >
      <div>{diagnosis ? `${diagnosis.problem} ${diagnosis.remedy}` : error}</div>
      {state === 'initializing' && <InitProgress profile={profile} />}
    </EuiCallOut>
  );
}
