import { EuiBasicTable } from '@elastic/eui';
import React, { useState, type ReactElement, type ReactNode } from 'react';
import type { QueryInput, ScopeInput } from '../../common/app/queries';
import type { Incident, Replies } from '../../common/app/replies';
import { LIMITS } from '../../common/limits';
import type { Reply } from '../app/api';
import type { Span } from '../app/time_range';
import { useView } from '../app/views';
import { useWidth } from '../charts/size';
import { Section } from '../components/page';
import { usePage } from '../components/paging';
import { SeverityCounts } from '../components/severity';
import { Empty, Loaded } from '../components/states';
import { ExportButton } from './export_button';
import { incidentColumns, type ColumnOptions } from './incident_columns';

type Order = 'time' | 'severity';

const SIZES = [10, 25, 100];
const BRIEF_BELOW = 820;

export interface Incidents {
  query: QueryInput<'incidents'> & { order: Order; offset: number; size: number };
  reply: Reply<Replies['incidents']>;
  turn(order: Order, page: number, size: number): void;
}

/** One page of incidents. A span that only moves on with the clock keeps the page. */
export function useIncidents(scope: ScopeInput, span: Span, first: Order): Incidents {
  const [{ order, size }, setLayout] = useState({ order: first, size: SIZES[0] });
  const [page, setPage] = usePage([scope, span.to - span.from, order, size]);
  const query = { scope, from: span.from, to: span.to, order, offset: page * size, size };
  const turn: Incidents['turn'] = (nextOrder, nextPage, nextSize) => {
    setLayout({ order: nextOrder, size: nextSize });
    setPage(nextPage);
  };
  return { query, reply: useView('incidents', query), turn };
}

interface TableProps extends Omit<ColumnOptions, 'brief'> {
  incidents: Incidents;
}

export function IncidentTable({ incidents: { query, reply, turn }, ...options }: TableProps): ReactElement {
  const [ref, width] = useWidth();
  const { order, offset, size, scope } = query;
  const narrowed = scope?.min_score || scope?.filters?.length || scope?.series_id !== undefined;
  return (
    <div ref={ref}>
      <Loaded reply={reply} what="the anomalies">
        {({ total, incidents }) =>
          total === 0 ? (
            <Empty icon="checkInCircleEmpty" title="No anomalies">
              {narrowed
                ? 'None in this time range match the filters.'
                : 'Nothing unusual was found in this time range.'}
            </Empty>
          ) : (
            <EuiBasicTable<Incident & Partial<Record<Order, never>>>
              className="dwTable"
              tableCaption="Anomalies"
              compressed
              responsive={false}
              items={incidents}
              itemId="id"
              columns={incidentColumns({ ...options, brief: width < BRIEF_BELOW })}
              rowProps={(incident) => ({
                onClick: () => options.onOpen(incident),
                role: 'row',
                tabIndex: -1,
              })}
              sorting={{ sort: { field: order, direction: 'desc' } }}
              pagination={
                total > SIZES[0] || offset > 0
                  ? {
                      pageIndex: offset / size,
                      pageSize: size,
                      totalItemCount: Math.min(total, LIMITS.resultWindow),
                      pageSizeOptions: SIZES,
                    }
                  : undefined
              }
              onChange={({
                page,
                sort,
              }: {
                page?: { index: number; size: number };
                sort?: { field: string };
              }) =>
                turn(sort?.field === 'severity' ? 'severity' : 'time', page?.index ?? 0, page?.size ?? size)
              }
            />
          )
        }
      </Loaded>
    </div>
  );
}

interface SectionProps extends TableProps {
  title?: string;
  /** Chips for what narrows the table. */
  children?: ReactNode;
}

export function IncidentSection({ title = 'Anomalies', children, ...table }: SectionProps): ReactElement {
  const { reply, query } = table.incidents;
  const found = reply.data && reply.data.total > 0 ? reply.data : undefined;
  return (
    <Section
      title={title}
      note={found && <SeverityCounts counts={found.severities} />}
      actions={
        <>
          {children}
          {found && <ExportButton query={query} />}
        </>
      }
    >
      <IncidentTable {...table} />
    </Section>
  );
}
