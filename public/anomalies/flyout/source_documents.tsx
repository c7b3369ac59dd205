import { EuiButtonEmpty } from '@elastic/eui';
import moment from 'moment-timezone';
import React, { useState, type ReactElement } from 'react';
import useSWR from 'swr';
import type { SampleDocument } from '../../../common/advice';
import type { Documents, Incident } from '../../../common/app/replies';
import { isObject } from '../../../common/json';
import { formatCount } from '../../../common/wording';
import { formatNumber, formatSpan } from '../../app/format';
import { patternsOver } from '../../app/index_patterns';
import { useServices } from '../../app/services';
import type { Span } from '../../app/time_range';
import { useView } from '../../app/views';
import { Loaded } from '../../components/states';
import { labelsOf } from '../wording';
import { discoverPath } from './discover_path';
import { Part } from './part';

const AT_FIRST = 5;
const SUMMARY_LENGTH = 300;

function leaves(value: unknown, path: string = ''): Array<[string, string]> {
  if (!isObject(value)) return [[path, typeof value === 'string' ? value : JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, member]) => leaves(member, path ? `${path}.${key}` : key));
}

function DocumentRow({ document, fields }: { document: SampleDocument; fields: string[] }): ReactElement {
  const all = leaves(document.source);
  const isRead = ([path]: [string, string]): boolean =>
    fields.includes(path) || fields.includes(`${path}.keyword`);
  const isTime = ([, text]: [string, string]): boolean =>
    Number(text) === document.time || Date.parse(text) === document.time;
  const ordered = [...all.filter(isRead), ...all.filter((leaf) => !isRead(leaf) && !isTime(leaf))];
  return (
    <details className="dwDocument">
      <summary className="dwClip dwCode">
        <span className="dwDocument__name">{moment(document.time).format('HH:mm:ss')}</span>
        {ordered.slice(0, 12).map(([path, text], i) => (
          <span key={i}>
            {' '}
            <span className="dwDocument__name">{path}:</span> {text.slice(0, SUMMARY_LENGTH)}
          </span>
        ))}
      </summary>
      <pre className="dwCode">{JSON.stringify(document.source, undefined, 2)}</pre>
    </details>
  );
}

/** Undefined where the host has no Discover. */
function useDiscoverLink(found: Documents, span: Span): string | undefined {
  const { core, plugins } = useServices();
  const { indices, time_field } = found;
  const available = core.application.capabilities.navLinks.discover;
  const { data } = useSWR(
    available && indices.length > 0 ? ['index patterns', indices, time_field] : null,
    () => patternsOver(plugins.data, indices, time_field),
  );
  const path = data && discoverPath(found, span, data);
  return path && core.http.basePath.prepend(path);
}

function DocumentList({ found, span }: { found: Documents; span: Span }): ReactElement {
  const { total, documents, indices, fields } = found;
  const [all, showAll] = useState(false);
  const discover = useDiscoverLink(found, span);
  const shown = all ? documents : documents.slice(0, AT_FIRST);
  if (indices.length === 0)
    return <p className="dwNote">This detector's documents were posted to it, and are not kept.</p>;
  return (
    <>
      {shown.map((document) => (
        <DocumentRow key={`${document.index}/${document.id}`} document={document} fields={fields} />
      ))}
      <div className="dwRow dwDocument__footer">
        <span className="dwNote dwGrow">
          {shown.length < total && `${formatNumber(shown.length)} of `}
          {formatCount(total, 'document')} in {indices.join(', ')}
        </span>
        {shown.length < documents.length && (
          <EuiButtonEmpty size="xs" onClick={() => showAll(true)}>
            Show more
          </EuiButtonEmpty>
        )}
        {discover && (
          <EuiButtonEmpty size="xs" iconType="popout" iconSide="right" href={discover} target="_blank">
            Open in Discover
          </EuiButtonEmpty>
        )}
      </div>
    </>
  );
}

/** The documents of the worst interval: the entity's and, if one value is to blame, that influencer's. */
export function SourceDocuments({
  incident,
  history,
}: {
  incident: Incident;
  history?: string;
}): ReactElement {
  const { peak, detector } = incident;
  const span = { from: peak.data_start_time, to: peak.data_end_time };
  const labels = labelsOf(incident);
  const entity = labels.filter((label) =>
    labels.every((other) => other === label || other.name !== label.name),
  );
  const reply = useView('documents', { detector: detector.id, history, ...span, entity });
  const blamed = entity
    .filter((label) => !incident.entity.includes(label))
    .map(({ name, value }) => `${name}: ${value}`);
  return (
    <Part title="Source documents" note={[formatSpan(span.from, span.to), ...blamed].join(' · ')}>
      <Loaded reply={reply} what="the source documents">
        {(found) => <DocumentList found={found} span={span} />}
      </Loaded>
    </Part>
  );
}
