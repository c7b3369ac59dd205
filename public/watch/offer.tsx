import { EuiBadge, EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement, type ReactNode } from 'react';
import type { Watch, WatchOffer } from '../../common/watch';
import { formatCount } from '../../common/wording';
import { formatAgo } from '../app/format';
import { LinkButton } from '../components/link';
import { Failure } from '../components/states';
import { DryRun } from './plan';
import { incidentsPath, useWatching } from './watches';

interface Props {
  offer: WatchOffer;
  watched?: Watch;
  /** In place of its name, and of its size and age. */
  title?: string;
  note?: string;
  /** Before those that every offer has. */
  actions?: ReactNode;
}

export function Offer({ offer, watched, title = offer.name, note, actions }: Props): ReactElement {
  const { name, kind, documents, latest, problem } = offer;
  const { busy, error, watch } = useWatching();
  const [open, setOpen] = useState(false);
  const facts = [
    documents && formatCount(documents, 'document'),
    latest !== undefined && `newest ${formatAgo(latest)}`,
    problem,
  ];
  return (
    <li aria-label={title}>
      <div className="dwRow dwOffer">
        <span className="dwOffer__name">{title}</span>
        {kind !== 'index' && <EuiBadge color="hollow">{kind.replace('_', ' ')}</EuiBadge>}
        <span className="dwNote dwGrow">{note ?? facts.filter(Boolean).join(' · ')}</span>
        {actions}
        {watched && !busy ? (
          <LinkButton to={incidentsPath(watched)}>Incidents</LinkButton>
        ) : (
          problem === undefined && (
            <>
              <EuiButtonEmpty
                size="xs"
                iconType={open ? 'arrowUp' : 'arrowDown'}
                iconSide="right"
                aria-expanded={open}
                onClick={() => setOpen(!open)}
              >
                What would be watched
              </EuiButtonEmpty>
              <EuiButton size="s" fill isLoading={busy} onClick={() => watch({ indices: [name] })}>
                Watch
              </EuiButton>
            </>
          )
        )}
      </div>
      {error && <Failure title={`Could not watch ${name}`} error={error} />}
      {open && !watched && <DryRun request={{ indices: [name] }} />}
    </li>
  );
}
