import { EuiBasicTable, EuiButton, type EuiBasicTableColumn } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { ForecasterRow } from '../../../common/app/forecasts';
import { statusOf } from '../../../common/app/status';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import { formatWhole } from '../../../common/wording';
import { forecasterPath } from '../../app/paths';
import { Disclosure } from '../../components/disclosure';
import { IconButton } from '../../components/icon_button';
import { Link } from '../../components/link';
import { Card, Page, Section } from '../../components/page';
import { Empty, Loaded } from '../../components/states';
import { StatusLabel } from '../../components/status';
import { useChanges } from '../../detectors/changes';
import { DeleteDialog } from '../../detectors/delete_dialog';
import { FORECASTS_REFRESH_MS, useForecasters } from '../../forecasts/queries';
import { Samples } from '../overview/samples';
import { ForecasterDialog } from './forecaster_dialog';
import { outlineOf } from './outline';
import { OutlookSection } from './outlook_section';

function RowActions({
  row,
  onDelete,
}: {
  row: ForecasterRow;
  onDelete(forecaster: Detector): void;
}): ReactElement | null {
  const { forecaster, profile, right } = row;
  const { busy, apply } = useChanges();
  const { started } = statusOf(profile);
  if (right === 'read') return null;
  return (
    <>
      <IconButton
        icon={started ? 'stop' : 'play'}
        label={`${started ? 'Stop' : 'Start'} ${forecaster.name}`}
        onClick={() => busy || apply(started ? 'stop' : 'start', [forecaster])}
      />
      <IconButton icon="trash" label={`Delete ${forecaster.name}`} onClick={() => onDelete(forecaster)} />
    </>
  );
}

function ForecasterSection({ rows }: { rows: ForecasterRow[] }): ReactElement {
  const [deleting, setDeleting] = useState<Detector>();
  const columns: Array<EuiBasicTableColumn<ForecasterRow>> = [
    {
      name: 'State',
      width: '180px',
      render: ({ profile }: ForecasterRow) => <StatusLabel status={statusOf(profile)} />,
    },
    {
      name: 'Name',
      width: '22%',
      render: ({ forecaster }: ForecasterRow) => (
        <Link to={forecasterPath(forecaster.id)}>{forecaster.name}</Link>
      ),
    },
    {
      name: 'Series',
      width: '100px',
      align: 'right',
      render: ({ count }: ForecasterRow) => formatWhole(count),
    },
    { name: 'What it forecasts', render: ({ forecaster }: ForecasterRow) => outlineOf(forecaster) },
    {
      name: 'Actions',
      width: '96px',
      align: 'right',
      render: (row: ForecasterRow) => <RowActions row={row} onDelete={setDeleting} />,
    },
  ];
  return (
    <Section title="Forecasters">
      <EuiBasicTable
        className="dwTable"
        tableCaption="Forecasters"
        responsive={false}
        items={rows}
        columns={columns}
      />
      {deleting && <DeleteDialog detectors={[deleting]} onClose={() => setDeleting(undefined)} />}
    </Section>
  );
}

export function ForecastsPage(): ReactElement {
  const reply = useForecasters();
  const [isCreating, setCreating] = useState(false);
  const create = (
    <EuiButton size="s" iconType="plus" onClick={() => setCreating(true)}>
      Create forecaster
    </EuiButton>
  );
  return (
    <Page
      title="Forecasts"
      description="When each series will reach its limit, from its trend and its rhythms."
      actions={create}
    >
      <Loaded reply={reply} what="the forecasters" height={240}>
        {({ forecasters: rows }) => (
          <div className="dwStack">
            {rows.length === 0 ? (
              <Card>
                <Empty icon="visLine" title="No forecasters yet">
                  A forecaster follows one number, such as the use of each disk, and says when it will reach a
                  limit. For a single look ahead, press Forecast on a detector’s chart.
                </Empty>
              </Card>
            ) : (
              <>
                <OutlookSection
                  forecasters={rows.map(({ forecaster }) => forecaster)}
                  refreshMs={
                    rows.some(({ profile }) => profile.state === 'INIT') ? SECOND : FORECASTS_REFRESH_MS
                  }
                  key={rows.filter(({ count }) => count > 0).length}
                />
                <ForecasterSection rows={rows} />
              </>
            )}
            <Disclosure heading title="Try a sample" initiallyOpen={rows.length === 0}>
              <Samples forecasts />
            </Disclosure>
          </div>
        )}
      </Loaded>
      {isCreating && <ForecasterDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}
