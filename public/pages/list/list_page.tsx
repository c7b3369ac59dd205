import { EuiBasicTable, type Criteria } from '@elastic/eui';
import { ascending, descending } from 'd3-array';
import React, { useState, type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { formatCount } from '../../../common/wording';
import { useUrlState } from '../../app/url_state';
import { useView } from '../../app/views';
import { Choice } from '../../components/choice';
import { Card, Page } from '../../components/page';
import { usePage } from '../../components/paging';
import { SearchField } from '../../components/search_field';
import { Loaded } from '../../components/states';
import { STATES } from '../../components/status';
import { LISTING_REFRESH_MS, useLastDay, useListing } from '../../detectors/listing';
import { NoDetectors } from '../../detectors/no_detectors';
import { BulkActions } from './bulk_actions';
import { foundBy, listColumns } from './columns';

const PAGE_SIZE = 20;

const SORT_KEYS = {
  name: ({ name }) => name.toLowerCase(),
  status: ({ status }) => (status.troubled ? -1 : Object.keys(STATES).indexOf(status.state)),
  incidents: (detector) => foundBy(detector).incidents,
  last_anomaly: (detector) => foundBy(detector).last_anomaly ?? -Infinity,
} satisfies Record<string, (detector: ListedDetector) => string | number>;

const STATE_FILTERS: Array<[string, string]> = [
  ['any', 'All states'],
  ['troubled', 'Needs attention'],
  ...Object.entries(STATES).map(([state, { name }]): [string, string] => [state, name]),
];

function matches(
  { name, description, indices, status }: ListedDetector,
  search: string,
  state: string,
): boolean {
  const text = [name, description, ...indices].join(' ').toLowerCase();
  const inState = state === 'any' || state === status.state || (state === 'troubled' && status.troubled);
  return (
    inState &&
    search
      .toLowerCase()
      .split(/\s+/)
      .every((word) => text.includes(word))
  );
}

function DetectorTable({ detectors }: { detectors: ListedDetector[] }): ReactElement {
  const { params, choice, update } = useUrlState();
  const search = params.get('search') ?? '';
  const state = choice(
    'state',
    STATE_FILTERS.map(([value]) => value),
  );
  const field = choice('sort', Object.keys(SORT_KEYS) as Array<keyof typeof SORT_KEYS>);
  const direction = choice('direction', ['asc', 'desc'] as const);
  const compare = direction === 'asc' ? ascending : descending;
  const found = detectors
    .filter((detector) => matches(detector, search, state))
    .sort((a, b) => compare(SORT_KEYS[field](a), SORT_KEYS[field](b)));
  const [asked, setPage] = usePage([search, state, field, direction]);
  const page = Math.max(0, Math.min(asked, Math.ceil(found.length / PAGE_SIZE) - 1));
  const shown = found.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
  const [selected, setSelected] = useState<string[]>([]);
  const day = useLastDay();
  const lines = useView(
    'sparklines',
    { detectors: shown.map(({ id }) => id), ...day },
    3 * LISTING_REFRESH_MS,
  );
  const turn = (criteria: Criteria<ListedDetector>): void => {
    setPage(criteria.page?.index ?? 0);
    update({ sort: criteria.sort?.field, direction: criteria.sort?.direction }, 'replace');
  };
  return (
    <Card>
      <div className="dwRow dwList__toolbar">
        <SearchField
          label="Search by name or index"
          value={search}
          onChange={(text) => update({ search: text }, 'replace')}
        />
        <Choice
          label="State"
          options={STATE_FILTERS}
          value={state}
          onChange={(next) => update({ state: next === 'any' ? undefined : next })}
        />
        <span className="dwGrow" />
        <BulkActions selected={shown.filter(({ id }) => selected.includes(id))} />
      </div>
      <EuiBasicTable<ListedDetector>
        className="dwTable"
        tableCaption="Detectors"
        responsive={false}
        items={shown}
        itemId="id"
        columns={listColumns(lines.data?.sparklines ?? [], day)}
        noItemsMessage="No detector matches the search and the state."
        selection={{
          selectable: ({ right }) => right !== 'read',
          selectableMessage: (selectable, { name }) =>
            selectable ? `Select ${name}` : `${name} is view only`,
          onSelectionChange: (rows) => setSelected(rows.map(({ id }) => id)),
        }}
        sorting={{ sort: { field, direction } }}
        pagination={
          found.length > PAGE_SIZE
            ? { pageIndex: page, pageSize: PAGE_SIZE, totalItemCount: found.length, hidePerPageOptions: true }
            : undefined
        }
        onChange={turn}
      />
    </Card>
  );
}

function summary(detectors: ListedDetector[]): string {
  const running = detectors.filter(({ status }) => status.state === 'running').length;
  const troubled = detectors.filter(({ status }) => status.troubled).length;
  const attention = troubled > 0 ? `, ${formatCount(troubled, 'needs', 'need')} attention` : '';
  return `${formatCount(detectors.length, 'detector')}: ${running} running${attention}`;
}

export function ListPage(): ReactElement {
  const reply = useListing();
  return (
    <Page
      title="Detectors"
      description={reply.data?.detectors.length ? summary(reply.data.detectors) : undefined}
    >
      <Loaded reply={reply} what="the detectors" height={240}>
        {({ detectors }) =>
          detectors.length > 0 ? <DetectorTable detectors={detectors} /> : <NoDetectors />
        }
      </Loaded>
    </Page>
  );
}
