import { EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { SampleList } from '../../common/app/samples';
import type { Answer } from '../../common/app/wizard';
import type { Watch, WatchOffer, WatchOffers as Offers } from '../../common/watch';
import { formatWhole } from '../../common/wording';
import { useApi } from '../app/api';
import { PATHS } from '../app/paths';
import { useDebounced } from '../components/debounced';
import { Link } from '../components/link';
import { Section } from '../components/page';
import { SearchField } from '../components/search_field';
import { Loading } from '../components/states';
import { Offer } from './offer';
import { SampleOffer } from './sample_offer';
import { useWatches } from './watches';

const FIRST_SHOWN = 6;

/** The user's indices, each with a button that watches it. */
export function WatchOffers(): ReactElement {
  const [typed, setTyped] = useState('');
  const [all, showAll] = useState(false);
  const search = useDebounced(typed.trim());
  const { data, error, isLoading } = useApi<Answer<Offers>>('/offers', { body: { search } });
  const watches = useWatches().data?.watches ?? [];
  const watchOf = (name: string): Watch | undefined =>
    watches.find(({ indices, state }) => indices.join() === name && state !== 'incomplete');
  const webLogs = useApi<SampleList>('/samples').data?.web_logs;
  const sample = search === '' ? webLogs : undefined;
  const refusal = error?.message ?? data?.problem?.problem;
  const { offers: listed = [], more = 0 } = (!error && data?.value) || {};
  // Without the right to list indices, a name can still be typed.
  const isTyped = search !== '' && (error ? true : /[*,]/.test(search) && listed.length > 0);
  const own: WatchOffer[] =
    isTyped && !listed.some(({ name }) => name === search)
      ? [{ name: search, kind: /[*,]/.test(search) ? 'pattern' : 'index' }]
      : [];
  const offers = [...own, ...listed].filter(({ name }) => name !== sample?.index);
  const shown = all || search !== '' ? offers : offers.slice(0, FIRST_SHOWN);
  const remark = (): ReactElement | string | false => {
    if (refusal) return `The indices cannot be listed, so type a name or a pattern. ${refusal}`;
    if (offers.length === 0 && search !== '') return `No index matches "${search}".`;
    if (offers.length > 0)
      return more > 0 && shown.length === offers.length && `Search to find the other ${formatWhole(more)}.`;
    return (
      <>
        There is no index of your own yet. <Link to={PATHS.import}>Import a file</Link> to make one.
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
              <Offer key={offer.name} offer={offer} watched={watchOf(offer.name)} />
            ))}
          </ul>
          {shown.length < offers.length && (
            <EuiButtonEmpty size="xs" flush="left" onClick={() => showAll(true)}>
              Show {offers.length - shown.length} more
            </EuiButtonEmpty>
          )}
          {remark() && <p className="dwOffers__remark">{remark()}</p>}
          {sample && (
            <ul className="dwOffers dwOffers--sample">
              <SampleOffer sample={sample} watched={watchOf(sample.index)} />
            </ul>
          )}
        </div>
      )}
    </Section>
  );
}
