import { EuiIcon } from '@elastic/eui';
import React, { useEffect, useRef, type ReactElement } from 'react';
import { useHistory } from 'react-router-dom';
import type { ListedDetector } from '../../../common/app/replies';
import type { SampleCard } from '../../../common/app/samples';
import { useApi } from '../../app/api';
import { formatNumber } from '../../app/format';
import { detectorPath, PATHS } from '../../app/paths';
import { Facts } from '../../components/facts';
import { Link, LinkButton } from '../../components/link';
import { Card, Page } from '../../components/page';
import { SeverityLabel } from '../../components/severity';
import { Loaded } from '../../components/states';
import { useListing } from '../../detectors/listing';
import { WatchOffers } from '../../watch/offers';
import { WatchProgress } from '../../watch/progress';
import { SampleTile } from './sample_card';

const STEPS = [
  [
    'database',
    'Choose an index',
    'Metrics, events or raw logs. The fields and the interval are suggested from the data.',
  ],
  [
    'visLine',
    'It learns what is normal',
    'From the history you already have, daily and weekly rhythms included. No thresholds to set.',
  ],
  [
    'bell',
    'Anomalies come explained',
    'One per incident, with what was expected, who was involved and the documents behind it.',
  ],
];

function Introduction(): ReactElement {
  return (
    <Card label="How it works">
      <ol className="dwIntro">
        {STEPS.map(([icon, title, text]) => (
          <li key={title}>
            <span className="dwIntro__icon">
              <EuiIcon type={icon} color="primary" />
            </span>
            <div>
              <h2>{title}</h2>
              <p>{text}</p>
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}

function Summary({ detectors }: { detectors: ListedDetector[] }): ReactElement {
  const total = (of: (detector: ListedDetector) => number | boolean): string =>
    formatNumber(detectors.reduce((sum, detector) => sum + Number(of(detector)), 0));
  const worst = detectors.reduce((a, b) => (b.score > a.score ? b : a));
  return (
    <Card label="Your detectors">
      <div className="dwRow">
        <div className="dwGrow">
          <Facts
            as="figures"
            facts={[
              ['Detectors', total(() => 1)],
              ['Started', total(({ status }) => status.started)],
              ['Need attention', total(({ status }) => status.troubled)],
              ['Anomalies in 24 h', total(({ incidents }) => incidents)],
              [
                'Worst in 24 h',
                worst.incidents > 0 ? (
                  <span className="dwRow dwOverview__worst">
                    <Link to={detectorPath(worst.id)}>{worst.name}</Link>
                    <SeverityLabel score={worst.score} />
                  </span>
                ) : undefined,
              ],
            ]}
          />
        </div>
        <LinkButton to={PATHS.live}>Open live view</LinkButton>
      </div>
    </Card>
  );
}

/** Opens a sample once it is added, unless the user has left the page or is still adding another. */
function useOpening(): (sample: SampleCard, request: Promise<unknown>) => Promise<void> {
  const history = useHistory();
  const pending = useRef(0);
  useEffect(() => () => void (pending.current = Infinity), []);
  return async (sample, request) => {
    pending.current++;
    await request.finally(() => pending.current--);
    if (pending.current === 0) history.push(detectorPath(sample.detector_id));
  };
}

export function OverviewPage(): ReactElement {
  const listing = useListing();
  const reply = useApi<{ samples: SampleCard[] }>('/samples');
  const open = useOpening();
  return (
    <Page
      title="Overview"
      description="Driftwood finds anomalies in your metrics and logs, and says in plain words what happened."
    >
      <WatchProgress />
      <Loaded reply={listing} what="the detectors" height={96}>
        {({ detectors }) => (detectors.length > 0 ? <Summary detectors={detectors} /> : <Introduction />)}
      </Loaded>
      {listing.data?.detectors.length === 0 && <WatchOffers />}
      <div className="dwOverview__heading">
        <h2 className="dwSection__title">Try a sample</h2>
        <p className="dwPage__description">
          Each adds a small index of invented data and a running detector. Removing it takes both away.
        </p>
      </div>
      <Loaded reply={reply} what="the samples" height={400}>
        {({ samples }) => (
          <div className="dwSamples">
            {samples.map((sample) => (
              <SampleTile key={sample.id} sample={sample} whileAdding={(request) => open(sample, request)} />
            ))}
          </div>
        )}
      </Loaded>
    </Page>
  );
}
