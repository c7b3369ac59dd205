import { EuiButtonEmpty, EuiConfirmModal } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Watch } from '../../../common/watch';
import { formatCount } from '../../../common/wording';
import { useAction, useSend } from '../../app/api';
import { LinkButton } from '../../components/link';
import { Page } from '../../components/page';
import { Failure } from '../../components/states';
import { WatchOffers } from '../../watch/offers';
import { WatchCard } from '../../watch/watch_card';
import { incidentsPath, useWatches } from '../../watch/watches';

function Actions({ watch }: { watch: Watch }): ReactElement {
  const { id, indices, state, right, detectors } = watch;
  const send = useSend();
  const { busy, run } = useAction();
  const [removing, setRemoving] = useState(false);
  const name = indices.join(', ');
  const started = detectors.filter(({ status }) => status?.started).length;
  const button = (text: string, icon: string, onClick: () => void): ReactElement => (
    <EuiButtonEmpty size="s" color="text" iconType={icon} isDisabled={busy} onClick={onClick}>
      {text}
    </EuiButtonEmpty>
  );
  const ask = (verb: string, path: string, body?: object) => (): void =>
    void run(`Could not ${verb} watching ${name}`, () => send('POST', path, body));
  const remove = async (): Promise<void> => {
    setRemoving(false);
    await run(`Could not remove the watch of ${name}`, () => send('DELETE', `/watch/${id}`));
  };
  return (
    <span className="dwRow dwRow--tight">
      {right !== 'read' && (
        <>
          {state === 'incomplete'
            ? button('Finish', 'play', ask('finish', '/watch', { indices }))
            : started < detectors.length && button('Start', 'play', ask('start', `/watch/${id}/_start`))}
          {started > 0 && button('Stop', 'stop', ask('stop', `/watch/${id}/_stop`))}
          {button('Remove', 'trash', () => setRemoving(true))}
        </>
      )}
      <LinkButton to={incidentsPath(watch)}>Incidents</LinkButton>
      {removing && (
        <EuiConfirmModal
          className="dwConfirm"
          title={<h2 className="dwDialog__title">Remove the watch of {name}?</h2>}
          maxWidth={480}
          buttonColor="danger"
          cancelButtonText="Cancel"
          confirmButtonText="Remove"
          onCancel={() => setRemoving(false)}
          onConfirm={remove}
        >
          <p>
            This deletes its {formatCount(detectors.length, 'detector')} for good, with their results,
            incidents and alerts. Your source data stays.
          </p>
        </EuiConfirmModal>
      )}
    </span>
  );
}

export function WatchPage(): ReactElement {
  const { data, error, mutate } = useWatches();
  return (
    <Page
      title="Watch"
      description="A watch is a set of ordinary detectors, chosen from the data of an index."
    >
      {error && <Failure title="Could not load the watches" error={error} retry={() => void mutate()} />}
      {data?.watches.map((watch) => (
        <WatchCard key={watch.id} watch={watch} actions={<Actions watch={watch} />} />
      ))}
      <WatchOffers />
    </Page>
  );
}
