import { EuiBadge, EuiBasicTable, EuiPanel, EuiText, EuiTitle } from '@elastic/eui';
import type { History } from 'history';
import moment from 'moment-timezone';
import React, { useState, type ReactElement } from 'react';
import useSWR from 'swr';
import { isObject } from '../../../common/json';
import { formatCount } from '../../../common/wording';
import type { CoreStart } from '../../../public/host';
import type { FoundDocuments } from '../../metric';
import { timefilter } from '../board/timefilter';
import { reasonOf } from '../http';
import { Failure } from '../mounting';
import { readAddress, type Search } from './address';

export const DISCOVER_APP = 'data-explorer';

type Found = FoundDocuments['documents'][number];

async function find({ http, uiSettings }: CoreStart, hash: string): Promise<Search & FoundDocuments> {
  const search = await readAddress(hash, uiSettings);
  const { title: index, timeFieldName: timeField, dataSourceRef } = search.pattern;
  if (dataSourceRef?.id) throw new Error(`The index pattern ${index} is of another data source.`);
  const { min, max } = timefilter.calculateBounds(search.time);
  const body = JSON.stringify({
    index,
    timeField,
    start: Number(min),
    end: Number(max),
    filters: search.filters,
  });
  return {
    ...search,
    ...(await http.fetch<FoundDocuments>('/api/board/documents', { method: 'POST', body })),
  };
}

/** As in Discover, only what `_source` holds has a value: a `.keyword` subfield has none. */
function cell({ source }: Found, field: string): string {
  const nested = field
    .split('.')
    .reduce<unknown>((part, key) => (isObject(part) ? part[key] : undefined), source);
  const value = field === '_source' ? source : (source[field] ?? nested ?? '-');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Stands in for Discover: lists the documents that its address selects. */
export function Discover({ core, history }: { core: CoreStart; history: History }): ReactElement | null {
  const [hash] = useState(() => history.location.hash);
  const { data, error } = useSWR(['discover', hash], () => find(core, hash), { shouldRetryOnError: false });
  if (error) return <Failure title="These documents could not be shown" error={reasonOf(error)} />;
  if (!data) return null;
  const { pattern, time, filters, columns, total, documents } = data;
  const format = (at: number): string => moment(at).format(core.uiSettings.get('dateFormat'));
  const { min, max } = timefilter.calculateBounds(time);
  return (
    <main className="hostBoard">
      <EuiTitle size="s">
        <h1>{pattern.title}</h1>
      </EuiTitle>
      <div className="hostBoard__row">
        <EuiText size="s" role="status">
          {documents.length < total && `The newest ${documents.length} of `}
          {formatCount(total, 'document')} from {format(Number(min))} to {format(Number(max))}
        </EuiText>
        {filters.map(({ meta }, i) => (
          <EuiBadge key={i} color="hollow">
            {meta.alias ?? 'A filter'}
          </EuiBadge>
        ))}
      </div>
      <EuiPanel>
        <EuiBasicTable<Found>
          compressed
          items={documents}
          noItemsMessage="No documents match."
          columns={[
            { name: 'Time', width: '220px', render: (found: Found) => format(found.time) },
            ...columns.map((name) => ({ name, render: (found: Found) => cell(found, name) })),
          ]}
        />
      </EuiPanel>
    </main>
  );
}
