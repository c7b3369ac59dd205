import {
  EuiButtonEmpty,
  EuiCallOut,
  EuiLink,
  EuiModalBody,
  EuiModalFooter,
  EuiModalHeader,
  EuiModalHeaderTitle,
} from '@elastic/eui';
import React, { type ReactElement } from 'react';
import useSWR from 'swr';
import type { ListedDetector } from '../../../common/app/replies';
import { useAction, type ApiError } from '../../app/api';
import { detectorPath } from '../../app/paths';
import { openRoot } from '../../app/root';
import { useServices, type Services } from '../../app/services';
import { useLink } from '../../components/link';
import { Loaded } from '../../components/states';
import { useListing } from '../../detectors/listing';
import type { PanelContext, Visualization } from '../../host';
import { MAX_LINKS_SETTING, type SavedChartLink } from '../../host_layers';
import { openWizard } from '../chart_seed';
import { sourceProblem } from './eligibility';
import { LinkForm } from './link_form';
import { addLink, isOurs, linksOf, removeLink } from './links';

const UNSAVED =
  'This chart is kept only in this dashboard, and Dashboards links only saved charts. Save it to the library first.';

function Notice({ text }: { text: string }): ReactElement {
  return <EuiCallOut size="s" color="warning" iconType="alert" className="dwCallOut" title={text} />;
}

interface RowProps {
  link: SavedChartLink;
  /** Undefined if the user cannot see it. */
  detector?: ListedDetector;
  busy: boolean;
  onUnlink(): void;
}

function Row({ link, detector, busy, onUnlink }: RowProps): ReactElement {
  const { id } = link.pluginResource;
  const { href } = useLink()(detectorPath(id));
  const entity = link.visLayerExpressionFn.args.seriesId ? 'One entity of ' : '';
  return (
    <li className="dwRow">
      <div className="dwGrow">
        <div className="dwClip">
          {detector ? (
            <EuiLink href={href} target="_blank">
              {detector.name}
            </EuiLink>
          ) : (
            id
          )}
        </div>
        <div className="dwNote dwClip">
          {detector
            ? entity + (detector.indices.join(', ') || 'posted documents')
            : 'Deleted, or not shared with you'}
        </div>
      </div>
      <EuiButtonEmpty
        size="s"
        flush="right"
        aria-label={`Unlink ${detector?.name ?? id}`}
        isDisabled={busy}
        onClick={onUnlink}
      >
        Unlink
      </EuiButtonEmpty>
    </li>
  );
}

function Links({
  vis,
  visId,
  onChange,
}: {
  vis: Visualization;
  visId: string;
  onChange(): void;
}): ReactElement {
  const services = useServices();
  const listing = useListing();
  const reply = useSWR<SavedChartLink[], ApiError>(['links', visId], () => linksOf(services, visId));
  const { busy, run } = useAction();
  const change = (failure: string, step: () => Promise<void>): void =>
    void run(failure, () => step().then(onChange));
  const most = services.core.uiSettings.get(MAX_LINKS_SETTING, Infinity);
  const content = (all: SavedChartLink[], detectors: ListedDetector[]): ReactElement => {
    const links = all.filter(isOurs);
    const full = `Dashboards allows at most ${most} links on a chart. Unlink one, or raise ${MAX_LINKS_SETTING}.`;
    const problem = sourceProblem(vis) ?? (all.length >= most ? full : undefined);
    return (
      <div className="dwFields">
        {links.length > 0 && (
          <ul className="dwLinks__list" aria-label="Linked detectors">
            {links.map((link) => (
              <Row
                key={link.id}
                link={link}
                detector={detectors.find(({ id }) => id === link.pluginResource.id)}
                busy={busy}
                onUnlink={() => change('Could not unlink the detector', () => removeLink(services, link))}
              />
            ))}
          </ul>
        )}
        {problem ? (
          <Notice text={problem} />
        ) : (
          <LinkForm
            key={links.length}
            detectors={detectors.filter(({ id }) => !links.some((link) => link.pluginResource.id === id))}
            pattern={vis.data.indexPattern?.title ?? ''}
            busy={busy}
            onLink={(args) => change('Could not link the detector', () => addLink(services, visId, args))}
          />
        )}
      </div>
    );
  };
  return (
    <Loaded reply={reply} what="the links">
      {(links) => (
        <Loaded reply={listing} what="the detectors">
          {({ detectors }) => content(links, detectors)}
        </Loaded>
      )}
    </Loaded>
  );
}

export function openLinks(
  services: Services,
  embeddable: PanelContext['embeddable'],
  vis: Visualization,
): void {
  const modal = services.core.overlays.openModal((element) => {
    const create = (): void => {
      modal.close();
      void openWizard(services, embeddable, vis);
    };
    const root = openRoot(element, services);
    root.render(
      <div className="dwLinks">
        <EuiModalHeader>
          <EuiModalHeaderTitle>
            <h2 className="dwDialog__title">Link detectors</h2>
          </EuiModalHeaderTitle>
        </EuiModalHeader>
        <EuiModalBody>
          <p className="dwLinks__purpose">
            The anomalies of a linked detector show on “{vis.title}”, in every dashboard that has it.
          </p>
          {vis.id ? (
            <Links vis={vis} visId={vis.id} onChange={() => embeddable.reload()} />
          ) : (
            <Notice text={sourceProblem(vis) ?? UNSAVED} />
          )}
        </EuiModalBody>
        <EuiModalFooter>
          {!sourceProblem(vis) && (
            <EuiButtonEmpty
              size="s"
              flush="left"
              iconType="plusInCircle"
              className="dwLinks__create"
              onClick={create}
            >
              Create a detector from this chart
            </EuiButtonEmpty>
          )}
          <EuiButtonEmpty size="s" flush="right" onClick={() => modal.close()}>
            Close
          </EuiButtonEmpty>
        </EuiModalFooter>
      </div>,
    );
    return root.unmount;
  });
}
