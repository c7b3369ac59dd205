import React, { type ReactElement, type ReactNode } from 'react';
import type { Incident, IncidentDocuments, IncidentDocumentsQuery } from '../../../common/incident';
import { formatCount } from '../../../common/wording';
import { useApi, type Reply } from '../../app/api';
import { searchOf } from '../../app/url_state';
import { Pager } from '../../components/pager';
import { usePage } from '../../components/paging';
import { DiscoverLink } from './discover_link';
import { DocumentTable } from './document_table';
import { incidentRoute, INCIDENTS_REFRESH_MS } from '../queries';

export type DocumentChoice = Partial<Omit<IncidentDocumentsQuery, 'offset' | 'size'>>;

interface Paged {
  reply: Reply<IncidentDocuments>;
  pager: ReactNode;
}

/** One page of an incident's documents. */
export function useDocuments({ id, state }: Incident, choice: DocumentChoice, size: number): Paged {
  const [page, setPage] = usePage([id, choice.cause, choice.anomaly, choice.sort]);
  const search = searchOf({ ...choice, columns: choice.columns?.join(), offset: page * size, size });
  const refreshMs = state === 'open' ? 6 * INCIDENTS_REFRESH_MS : 0;
  const reply = useApi<IncidentDocuments>(`${incidentRoute(id)}/documents${search}`, { refreshMs });
  const total = reply.data?.total ?? 0;
  return { reply, pager: <Pager of="documents" {...{ total, size, page }} onChange={setPage} /> };
}

interface Props {
  found: IncidentDocuments;
  symptoms?: Incident['symptoms'];
  pager?: ReactNode;
}

export function Documents({ found, symptoms, pager }: Props): ReactElement {
  const { total, indices } = found;
  if (indices.length === 0)
    return <p className="dwNote">This detector's documents were posted to it, and are not kept.</p>;
  return (
    <>
      {total > 0 && <DocumentTable found={found} symptoms={symptoms} />}
      <div className="dwRow dwRow--wrap dwDocuments__footer">
        <span className="dwNote">
          {formatCount(total, 'document')} in {indices.join(', ')}.
          {total === 0 && ' There were none, or they have been deleted since.'}
        </span>
        <DiscoverLink found={found} />
        {pager}
      </div>
    </>
  );
}
