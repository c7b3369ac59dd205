import { EuiBadge, EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Answer } from '../../common/app/wizard';
import type { Watch, WatchOffer, WatchOffers as Offers } from '../../common/watch';
import { formatCount, formatWhole } from '../../common/wording';
import { useApi } from '../app/api';
import { formatAgo } from '../app/format';
import { PATHS } from '../app/paths';
import { useDebounced } from '../components/debounced';
import { Link, LinkButton } from '../components/link';
import { Section } from '../components/page';
import { SearchField } from '../components/search_field';
import { Failure, Loading } from '../components/states';
import { DryRun } from './plan';
import { incidentsPath, useWatches, useWatching } from './watches';

const FIRST_SHOWN = 6;

function Offer({ offer, watched }: { offer: WatchOffer; watched?: Watch }): ReactElement {
  const { name, kind, documents, latest, problem } = offer;
  const { busy, error, watch } = useWatching();
  const [open, setOpen] = useState(false);
  const facts = [
    documents && formatCount(documents, 'document'),
    latest !== undefined && `newest ${formatAgo(latest)}`,
    problem,
  ];
  return (
    <li aria-label={name}>
      <div className="dwRow dwOffer">
        <span className="dwOffer__name">{name}</span>
        {kind !== 'index' && <EuiBadge color="hollow">{kind.replace('_', ' ')}</EuiBadge>}
        <span className="dwNote dwGrow">{facts.filter(Boolean).join(' · ')}</span>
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

/** The user's indices, each with a button that watches it. */
export function WatchOffers(): ReactElement {
  const [typed, setTyped] = useState('');
  const [all, showAll] = useState(false);
  const search = useDebounced(typed.trim());
  const { data, error, isLoading } = useApi<Answer<Offers>>('/offers', { body: { search } });
  const watches = useWatches().data?.watches ?? [];
  const refusal = error?.message ?? data?.problem?.problem;
  const { offers: listed = [], more = 0 } = (!error && data?.value) || {};
  // Without the right to list indices, a name can still be typed.
  const isTyped = search !== '' && (error ? true : /[*,]/.test(search) && listed.length > 0);
  const own: WatchOffer[] =
    isTyped && !listed.some(({ name }) => name === search)
      ? [{ name: search, kind: /[*,]/.test(search) ? 'pattern' : 'index' }]
      : [];
  const offers = [...own, ...listed];
  const shown = all || search !== '' ? offers : offers.slice(0, FIRST_SHOWN);
  const remark = (): ReactElement | string | false => {
    if (refusal) return `The indices cannot be listed, so type a name or a pattern. ${refusal}`;
    if (offers.length === 0 && search !== '') return `No index matches "${search}".`;
    if (offers.length > 0)
      return more > 0 && shown.length === offers.length && `Search to find the other ${formatWhole(more)}.`;
    return (
      <>
        There is no index yet. <Link to={PATHS.import}>Import a file</Link> to begin.
      </>
    );
  };
  return (
    <Section
      title="Watch an index"
      note="One click sets up the detectors that suit it, and finds the incidents of the last weeks."
      actions={<SearchField label="Name or pattern" value={typed} onChange={setTyped} />}
    >
      {!data && !error ? (
        <Loading height={96} />
      ) : (
        <div className="dwLoaded" aria-busy={isLoading}>
          <ul className="dwOffers">
            {shown.map((offer) => (
              <Offer
                key={offer.name}
                offer={offer}
                watched={watches.find(
                  ({ indices, state }) => indices.join() === offer.name && state !== 'incomplete',
                )}
              />
            ))}
          </ul>
          {shown.length < offers.length && (
            <EuiButtonEmpty size="xs" flush="left" onClick={() => showAll(true)}>
              Show {offers.length - shown.length} more
            </EuiButtonEmpty>
          )}
          {remark() && <p className="dwOffers__remark">{remark()}</p>}
        </div>
      )}
    </Section>
  );
}
