import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { formatCount } from '../../../common/wording';
import { PATHS } from '../../app/paths';
import { useUrlState } from '../../app/url_state';
import { Disclosure } from '../../components/disclosure';
import { LinkButton } from '../../components/link';
import { Page } from '../../components/page';
import { Loaded } from '../../components/states';
import { Ongoing } from '../../components/when';
import { useListing } from '../../detectors/listing';
import { useIncidentList } from '../../incidents/queries';
import { WatchOffers } from '../../watch/offers';
import { WatchProgress } from '../../watch/progress';
import { Incidents } from './incidents';
import { Introduction } from './introduction';
import { Samples } from './samples';

const PURPOSE = 'Driftwood finds the incidents in your metrics and logs, and says where each fault is.';

/** "None ongoing" is said only while something is scored. */
function Standing({ detectors }: { detectors: ListedDetector[] }): ReactElement {
  const open = useIncidentList({ state: 'open', size: 0 }).data?.total;
  const scoring = detectors.filter(({ status }) => ['running', 'waiting'].includes(status.state)).length;
  const all = formatCount(detectors.length, 'detector');
  return (
    <span role="status">
      {open ? (
        <>
          <Ongoing count={open} /> ·{' '}
        </>
      ) : (
        open === 0 && scoring > 0 && 'None ongoing · '
      )}
      {scoring === 0
        ? 'No detector is scoring in real time'
        : `${scoring < detectors.length ? `${scoring} of ` : ''}${all} running`}
    </span>
  );
}

export function OverviewPage(): ReactElement {
  const listing = useListing();
  const detectors = listing.data?.detectors ?? [];
  const hasDetectors = detectors.length > 0;
  const watched = useUrlState().params.get('watch');
  return (
    <Page
      title="Incidents"
      description={hasDetectors ? <Standing detectors={detectors} /> : PURPOSE}
      actions={
        hasDetectors && (
          <LinkButton to={PATHS.watch} iconType="eye">
            Watch an index
          </LinkButton>
        )
      }
    >
      <WatchProgress />
      <Loaded reply={listing} what="the detectors" height={240}>
        {() => (
          <div className="dwStack">
            {hasDetectors ? (
              <Incidents all={detectors} />
            ) : (
              <>
                <Introduction />
                <WatchOffers />
              </>
            )}
            {/* It keeps its place, and so stays open, when the first sample brings a detector. A watch folds it. */}
            <div className="dwOverview__samples">
              <Disclosure
                key={watched}
                title="Try a sample"
                initiallyOpen={!hasDetectors && !watched}
                heading
              >
                <Samples />
              </Disclosure>
            </div>
          </div>
        )}
      </Loaded>
    </Page>
  );
}
