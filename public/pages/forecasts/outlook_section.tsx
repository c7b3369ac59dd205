import { EuiBasicTable, type EuiBasicTableColumn } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Outlooks } from '../../../common/app/forecasts';
import type { Detector } from '../../../common/detector';
import { unitOf } from '../../../common/feature_unit';
import type { Outlook } from '../../../common/forecaster';
import { describeCrossing } from '../../../common/projection/wording';
import { formatValue } from '../../../common/units';
import { capitalized } from '../../../common/wording';
import { useApi, type Reply } from '../../app/api';
import { formatTime } from '../../app/format';
import { forecasterPath } from '../../app/paths';
import { useTimeZone } from '../../app/time_zone';
import { useDebounced } from '../../components/debounced';
import { Link } from '../../components/link';
import { Section } from '../../components/page';
import { Pager } from '../../components/pager';
import { usePage } from '../../components/paging';
import { SearchField } from '../../components/search_field';
import { Loaded } from '../../components/states';
import { CrossingLabel } from '../../forecasts/crossing_label';
import { seriesName } from '../../forecasts/wording';

const PAGE_SIZE = 10;

interface Row extends Outlook {
  forecaster: Detector;
}

interface Props {
  forecasters: Detector[];
  /** Only this one's series are listed, and the one with the id `chosen` is marked. */
  only?: string;
  chosen?: string;
  refreshMs: number;
}

export function useOutlooks(body: object, refreshMs: number): Reply<Outlooks> {
  return useApi('/forecasts/outlooks', { body, refreshMs });
}

function sentenceOf({ forecaster, crossing, until }: Row, timeZone: string): string {
  const { forecast, analyses, interval_ms: intervalMs } = forecaster;
  if (!crossing || !forecast?.limit) return `Forecast until ${formatTime(until)}`;
  const subject = { name: '', unit: unitOf(analyses[0].features[0]), intervalMs, timeZone };
  return capitalized(describeCrossing(crossing, forecast.limit, subject).trimStart());
}

function columnsOf(timeZone: string, isAcross: boolean): Array<EuiBasicTableColumn<Row>> {
  const columns: Array<EuiBasicTableColumn<Row>> = [
    {
      name: 'Limit reached',
      width: '180px',
      render: ({ crossing }: Row) => <CrossingLabel crossing={crossing} />,
    },
    {
      name: 'Series',
      width: '22%',
      render: ({ forecaster, series_id, entity }: Row) => (
        <Link to={forecasterPath(forecaster.id, { series: series_id })}>
          {seriesName(forecaster.analyses[0].features[0].name, entity)}
        </Link>
      ),
    },
    {
      name: 'Latest',
      width: '100px',
      align: 'right',
      render: ({ forecaster, last }: Row) => formatValue(last, unitOf(forecaster.analyses[0].features[0])),
    },
    { name: 'Outlook', render: (row: Row) => sentenceOf(row, timeZone) },
  ];
  if (isAcross)
    columns.push({ name: 'Forecaster', width: '14%', render: ({ forecaster }: Row) => forecaster.name });
  return columns;
}

/** Series by how soon they reach their limit. */
export function OutlookSection({ forecasters, only, chosen, refreshMs }: Props): ReactElement {
  const timeZone = useTimeZone();
  const [typed, setTyped] = useState('');
  const search = useDebounced(typed);
  const [page, setPage] = usePage(search);
  const reply = useOutlooks(
    { forecaster: only, search, offset: page * PAGE_SIZE, size: PAGE_SIZE },
    refreshMs,
  );
  const rowsOf = (outlooks: Outlook[]): Row[] =>
    outlooks.flatMap((outlook) =>
      forecasters
        .filter(({ id }) => id === outlook.detector_id)
        .map((forecaster) => ({ ...outlook, forecaster })),
    );
  return (
    <Section
      title="Time to the limit"
      note="Soonest first"
      actions={<SearchField label="Search entities" value={typed} onChange={setTyped} />}
    >
      <Loaded reply={reply} what="the forecasts">
        {({ count, outlooks }) => (
          <>
            <EuiBasicTable<Row>
              className="dwTable"
              tableCaption="Series by their time to the limit"
              responsive={false}
              items={rowsOf(outlooks)}
              columns={columnsOf(timeZone, only === undefined)}
              rowProps={({ series_id }: Row) => ({
                className: series_id === chosen ? 'dwOutlook--chosen' : undefined,
              })}
              noItemsMessage={
                search
                  ? 'No entity matches the search.'
                  : 'No forecast is current. They appear once a running forecaster has read enough data.'
              }
            />
            <Pager of="series" total={count} size={PAGE_SIZE} page={page} onChange={setPage} />
          </>
        )}
      </Loaded>
    </Section>
  );
}
