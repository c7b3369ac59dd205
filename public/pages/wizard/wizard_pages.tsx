/** The three ways into the wizard. */
import { EuiButton, EuiCallOut } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { useParams } from 'react-router-dom';
import type { DetectorStatus } from '../../../common/app/detectors';
import { configOf } from '../../../common/detector';
import { LIMITS } from '../../../common/limits';
import { useAction, useApi, useSend } from '../../app/api';
import { DETECTORS_PAGE } from '../../app/paths';
import { useTimeZone } from '../../app/time_zone';
import { useUrlState } from '../../app/url_state';
import { Page } from '../../components/page';
import { Loaded } from '../../components/states';
import { detectorRoute } from '../../detectors/changes';
import { useLinkOffer } from '../../embeddables/layers/link_offer';
import { draftOf, emptyDraft } from './draft/draft';
import { parseSeed, withSeed } from './draft/seed';
import { isRunning, stopRuns } from './saving';
import { Wizard } from './wizard';

export function CreatePage(): ReactElement {
  const text = useUrlState().params.get('seed');
  const seed = parseSeed(text);
  const empty = emptyDraft(useTimeZone());
  const offer = useLinkOffer(seed?.chart);
  const key = `create ${text ?? ''}`;
  return (
    <Wizard
      key={key}
      draftKey={key}
      title="Create detector"
      initial={seed ? withSeed(empty, seed) : empty}
      onSaved={offer.link}
    >
      {offer.control}
      {seed?.left_out && seed.left_out.length > 0 && (
        <EuiCallOut
          size="s"
          color="warning"
          iconType="alert"
          className="dwCallOut"
          title={`Not carried over from the chart: ${seed.left_out.join('; ')}`}
        />
      )}
    </Wizard>
  );
}

function Editing({ status }: { status: DetectorStatus }): ReactElement {
  const { detector, profile } = status;
  const send = useSend();
  const { busy, run } = useAction();
  // It is left as it was found, running or not, unless the user says otherwise.
  const [realTime] = useState(profile.run?.feed !== undefined);
  const draft = draftOf(configOf(detector));
  const initial = {
    ...draft,
    start: { ...draft.start, realTime },
    decided: { ...draft.decided, start: true },
  };
  return (
    <Wizard
      draftKey={`edit ${detector.id} ${detector.updated_at}`}
      title={`Edit ${detector.name}`}
      initial={initial}
      editing={status}
    >
      {detector.owner && detector.owner.name !== status.user && (
        <EuiCallOut
          size="s"
          color="warning"
          iconType="alert"
          className="dwCallOut"
          title={`This detector belongs to ${detector.owner.name}`}
        >
          If you change its data, features, splits or interval, it becomes yours and reads with your rights.
          Its results, sharing and alerts are then deleted. To keep them, clone it.
        </EuiCallOut>
      )}
      {isRunning(status) && (
        <EuiCallOut size="s" className="dwCallOut">
          <div className="dwRow">
            <span className="dwGrow">
              This detector is running, and has to stop for a change. Stop it now, or leave it running until
              you save.
            </span>
            <EuiButton
              size="s"
              iconType="stop"
              isLoading={busy}
              onClick={() => run('Could not stop the detector', () => stopRuns(send, status))}
            >
              Stop now
            </EuiButton>
          </div>
        </EuiCallOut>
      )}
    </Wizard>
  );
}

function Cloning({ status: { detector } }: { status: DetectorStatus }): ReactElement {
  const name = `${detector.name.slice(0, LIMITS.nameLength - 5)}-copy`;
  return (
    <Wizard
      draftKey={`clone ${detector.id} ${detector.updated_at}`}
      title={`Clone ${detector.name}`}
      initial={draftOf({ ...configOf(detector), name })}
    />
  );
}

export function ChangePage(): ReactElement {
  const { id, mode } = useParams<{ id: string; mode: 'edit' | 'clone' }>();
  const reply = useApi<DetectorStatus>(detectorRoute(id), { fresh: true });
  const Content = mode === 'edit' ? Editing : Cloning;
  if (reply.data?.detector.id === id)
    return <Content key={`${id} ${reply.data.detector.updated_at}`} status={reply.data} />;
  return (
    <Page title={mode === 'edit' ? 'Edit detector' : 'Clone detector'} parent={DETECTORS_PAGE}>
      <Loaded reply={reply} what="the detector" height={240}>
        {() => null}
      </Loaded>
    </Page>
  );
}
