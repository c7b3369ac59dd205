import React, { type ReactElement } from 'react';
import type { Documents as Sample, ListedAnomaly } from '../../../common/app/replies';
import { unitOfField } from '../../../common/feature_unit';
import type { Incident, IncidentDocuments } from '../../../common/incident';
import type { Span } from '../../app/time_range';
import { useView } from '../../app/views';
import { Loaded } from '../../components/states';
import { Documents, useDocuments } from '../../incidents/documents/documents';
import { leaves } from '../../incidents/documents/leaves';
import { Part } from './part';

const PAGE = 5;

/** The anomaly's, over all of its time. Without an entity of its own, those of the cause that explains it. */
export function SourceDocuments({
  anomaly,
  incident,
}: {
  anomaly: ListedAnomaly;
  incident: Incident;
}): ReactElement {
  const narrows = anomaly.entity.length === 0 && incident.causes.length > 0;
  const { reply, pager } = useDocuments(incident, { anomaly: anomaly.id, cause: narrows ? 0 : 'none' }, PAGE);
  return (
    <Part
      title="Source documents"
      note={narrows ? 'Of the first place above, the worst first' : 'The worst first'}
    >
      <Loaded reply={reply} what="the source documents">
        {(found) => <Documents found={found} symptoms={incident.symptoms} pager={pager} />}
      </Loaded>
    </Part>
  );
}

function inColumns(
  { fields, documents, time_field = '', ...rest }: Sample,
  detector_id: string,
  span: Span,
): IncidentDocuments {
  const columns = [...new Set(fields.map((field) => field.replace(/\.keyword$/, '')))];
  return {
    ...{ ...rest, ...span, detector_id, time_field, columns },
    units: Object.fromEntries(columns.map((column) => [column, unitOfField(column)])),
    documents: documents.map((document) => {
      const known = new Map(leaves(document.source));
      return { ...document, values: columns.map((column) => [known.get(column) ?? []].flat()) };
    }),
  };
}

/** For an anomaly that is in no incident, as an interim one is. */
export function NewestDocuments({
  anomaly,
  history,
}: {
  anomaly: ListedAnomaly;
  history?: string;
}): ReactElement {
  const { detector, entity, start: from, end: to } = anomaly;
  const reply = useView('documents', { detector: detector.id, history, from, to, entity });
  return (
    <Part title="Source documents" note="The newest first">
      <Loaded reply={reply} what="the source documents">
        {(sample) => <Documents found={inColumns(sample, detector.id, { from, to })} />}
      </Loaded>
    </Part>
  );
}
