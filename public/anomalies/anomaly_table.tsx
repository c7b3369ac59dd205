import { EuiBasicTable } from '@elastic/eui';
import React, { useState, type ReactElement, type ReactNode } from 'react';
import type { QueryInput, ScopeInput } from '../../common/app/queries';
import type { ListedAnomaly, Replies } from '../../common/app/replies';
import { LIMITS } from '../../common/limits';
import type { Reply } from '../app/api';
import type { Span } from '../app/time_range';
import { useView } from '../app/views';
import { useWidth } from '../charts/size';
import { Section } from '../components/page';
import { usePage } from '../components/paging';
import { SeverityCounts } from '../components/severity';
import { Loaded } from '../components/states';
import { AllClear } from './all_clear';
import { anomalyColumns, type ColumnOptions } from './anomaly_columns';
import { ExportButton } from './export_button';

type Order = 'time' | 'severity';

const SIZES = [10, 25, 100];
const BRIEF_BELOW = 820;

export interface Anomalies {
  query: QueryInput<'incidents'> & { order: Order; offset: number; size: number };
  reply: Reply<Replies['incidents']>;
  turn(order: Order, page: number, size: number): void;
}

/** One page of anomalies. A span that only moves on with the clock keeps the page. */
export function useAnomalies(scope: ScopeInput, span: Span, first: Order): Anomalies {
  const [{ order, size }, setLayout] = useState({ order: first, size: SIZES[0] });
  const [page, setPage] = usePage([scope, span.to - span.from, order, size]);
  const query = { scope, from: span.from, to: span.to, order, offset: page * size, size };
  const turn: Anomalies['turn'] = (nextOrder, nextPage, nextSize) => {
    setLayout({ order: nextOrder, size: nextSize });
    setPage(nextPage);
  };
  return { query, reply: useView('incidents', query), turn };
}

interface TableProps extends Omit<ColumnOptions, 'brief'> {
  anomalies: Anomalies;
}

export function AnomalyTable({ anomalies: { query, reply, turn }, ...options }: TableProps): ReactElement {
  const [ref, width] = useWidth();
  const { order, offset, size, scope = {}, from, to } = query;
  return (
    <div ref={ref}>
      <Loaded reply={reply} what="the anomalies">
        {({ total, incidents }) =>
          total === 0 ? (
            <AllClear of="anomalies" scope={scope} span={{ from, to }} />
          ) : (
            <EuiBasicTable<ListedAnomaly & Partial<Record<Order, never>>>
              className="dwTable"
              tableCaption="Anomalies"
              compressed
              responsive={false}
              items={incidents}
              itemId="id"
              columns={anomalyColumns({ ...options, brief: width < BRIEF_BELOW })}
              rowProps={(anomaly) => ({
                onClick: () => options.onOpen(anomaly),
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
  /** Chips for what narrows the table. */
  children?: ReactNode;
}

export function AnomalySection({ children, ...table }: SectionProps): ReactElement {
  const { reply, query } = table.anomalies;
  const found = reply.data && reply.data.total > 0 ? reply.data : undefined;
  return (
    <Section
      title="Anomalies"
      note={found && <SeverityCounts counts={found.severities} />}
      actions={
        <>
          {children}
          {found && <ExportButton query={query} />}
        </>
      }
    >
      <AnomalyTable {...table} />
    </Section>
  );
}
