import { EuiProgress } from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';
import { describeDuration, MINUTE } from '../../common/duration';
import type { Watch } from '../../common/watch';
import { formatCount } from '../../common/wording';
import { formatSpan, formatTime } from '../app/format';
import { Section } from '../components/page';
import { Plan } from './plan';
import { isUnderWay } from './watches';

function standingOf({ state, progress, period, detectors }: Watch): string {
  const count = (...states: string[]): number =>
    detectors.filter(({ status }) => states.includes(status?.state ?? '')).length;
  const part = (some: number, what: string): string =>
    some > 0 ? ` ${some} of ${formatCount(detectors.length, 'detector')} ${what}.` : '';
  const gaps = part(count('initializing'), 'cannot score yet') + part(count('stopped'), 'stopped');
  const span = formatSpan(period.from, Math.ceil(period.to / MINUTE) * MINUTE);
  return {
    planned: '',
    incomplete: 'Not all of its detectors are set up yet.',
    training: `${Math.floor(100 * progress)}% of ${describeDuration(period.to - period.from)} of data read`,
    explaining: 'Finding the causes of its incidents…',
    watching: `Watching, with data since ${formatTime(period.from)}.${gaps}`,
    finished: `Analysed ${span}.${gaps}`,
    stopped: 'Stopped. Nothing new is scored.',
    failing: part(count('failing'), 'failing').trim(),
  }[state];
}

interface Props {
  watch: Watch;
  actions: ReactNode;
  /** Without what is watched. */
  brief?: boolean;
}

export function WatchCard({ watch, actions, brief }: Props): ReactElement {
  return (
    <div className={brief && !isUnderWay(watch) ? 'dwWatch dwWatch--bare' : 'dwWatch'}>
      <Section
        title={watch.indices.join(', ')}
        note={<span role="status">{standingOf(watch)}</span>}
        actions={actions}
      >
        {isUnderWay(watch) && (
          <EuiProgress size="s" color="primary" aria-label="Training" value={watch.progress} max={1} />
        )}
        {!brief && <Plan watch={watch} />}
      </Section>
    </div>
  );
}
