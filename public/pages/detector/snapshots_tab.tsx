import { EuiBadge, EuiButton, EuiInMemoryTable, EuiSwitch, type EuiBasicTableColumn } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { DetectorStatus } from '../../../common/app/detectors';
import { SECOND } from '../../../common/duration';
import { relearnedShare } from '../../../common/run';
import type { Snapshot, SnapshotList } from '../../../common/snapshot';
import { formatCount } from '../../../common/wording';
import { useAction, useApi, useSend } from '../../app/api';
import { formatNumber, formatSpan, formatTime } from '../../app/format';
import { optional } from '../../components/facts';
import { IconButton } from '../../components/icon_button';
import { Card, Section } from '../../components/page';
import { Empty, Loaded } from '../../components/states';
import { Progress } from './diagnosis';
import { DeleteDialog, RevertDialog, snapshotsRoute, TakeDialog } from './snapshot_dialogs';

const PAGE = 20;

type Asked = { kind: 'take' } | { kind: 'revert' | 'delete'; snapshot: Snapshot };

function retentionText({ retention_days: days, daily_after_days: daily }: SnapshotList): string {
  if (days === 0) return 'Only the newest and the retained ones are kept.';
  const thinned = daily < days ? `, and after ${formatCount(daily, 'day')} only each day's first` : '';
  return `Kept for ${formatCount(days, 'day')}${thinned}, unless retained.`;
}

function Description({ description, active, problem }: Snapshot): ReactElement {
  return (
    <span className="dwLines">
      <span>
        {description} {active && <EuiBadge color="hollow">In use</EuiBadge>}
      </span>
      {problem && <span className="dwNote">{problem}</span>}
    </span>
  );
}

const COLUMNS: Array<EuiBasicTableColumn<Snapshot>> = [
  { field: 'id', name: 'No.', width: '56px' },
  { field: 'time', name: 'Taken', width: '168px', render: formatTime },
  {
    name: 'Has learned up to',
    width: '168px',
    render: ({ learned_until }: Snapshot) => optional(learned_until, formatTime),
  },
  { name: 'Description', render: (snapshot: Snapshot) => <Description {...snapshot} /> },
  { field: 'model_count', name: 'Models', align: 'right', width: '88px', render: formatNumber },
];

interface TableProps {
  status: DetectorStatus;
  snapshots: Snapshot[];
  ask(asked: Asked): void;
}

function SnapshotTable({ status: { detector, right }, snapshots, ask }: TableProps): ReactElement {
  const send = useSend();
  const { busy, run } = useAction();
  const retained: EuiBasicTableColumn<Snapshot> = {
    name: 'Retain',
    width: '88px',
    align: 'right',
    render: ({ id, retain }: Snapshot) => (
      <EuiSwitch
        compressed
        showLabel={false}
        label={`Retain snapshot ${id}`}
        checked={retain}
        disabled={busy || right === 'read'}
        onChange={() =>
          void run('Could not change the snapshot', () =>
            send('PUT', snapshotsRoute(detector, id), { retain: !retain }),
          )
        }
      />
    ),
  };
  const actions: EuiBasicTableColumn<Snapshot> = {
    name: 'Actions',
    width: '104px',
    align: 'right',
    render: (snapshot: Snapshot) => (
      <>
        <IconButton
          icon="editorUndo"
          label={`Revert to snapshot ${snapshot.id}`}
          isDisabled={snapshot.problem !== undefined}
          onClick={() => ask({ kind: 'revert', snapshot })}
        />
        <IconButton
          icon="trash"
          label={`Delete snapshot ${snapshot.id}`}
          isDisabled={snapshot.active}
          onClick={() => ask({ kind: 'delete', snapshot })}
        />
      </>
    ),
  };
  return (
    <EuiInMemoryTable<Snapshot>
      className="dwTable"
      tableCaption="Snapshots"
      responsive={false}
      items={snapshots}
      columns={[...COLUMNS, retained, ...(right === 'read' ? [] : [actions])]}
      pagination={snapshots.length > PAGE && { initialPageSize: PAGE, hidePerPageOptions: true }}
    />
  );
}

function Forgotten({ profile: { run } }: DetectorStatus): ReactElement | null {
  if (!run || !(run.forgotten?.length || run.relearning)) return null;
  return (
    <Section title="Forgotten periods" note="The model has left these out. Their results stay.">
      {run.relearning && (
        <Progress label="Learning again what followed" percentage={100 * relearnedShare(run)} />
      )}
      <ul>
        {run.forgotten?.map(({ start, end }, position) => (
          <li key={position}>{formatSpan(start, end)}</li>
        ))}
      </ul>
    </Section>
  );
}

export function SnapshotsTab(status: DetectorStatus): ReactElement {
  const { detector, profile, right } = status;
  const reply = useApi<SnapshotList>(snapshotsRoute(detector), { refreshMs: 10 * SECOND });
  const [asked, ask] = useState<Asked>();
  const close = (): void => ask(undefined);
  const take = right !== 'read' && profile.run?.open && (
    <EuiButton size="s" onClick={() => ask({ kind: 'take' })}>
      Take snapshot
    </EuiButton>
  );
  return (
    <>
      <Loaded reply={reply} what="the snapshots">
        {(list) =>
          list.snapshots.length === 0 ? (
            <Card>
              <Empty icon="save" title="No snapshot yet">
                A snapshot lets the model go back to what it knew then. One is taken every few hours while
                real time runs, and when it is stopped.
                {take}
              </Empty>
            </Card>
          ) : (
            <Section title="Snapshots" note={retentionText(list)} actions={take}>
              <SnapshotTable status={status} snapshots={list.snapshots} ask={ask} />
            </Section>
          )
        }
      </Loaded>
      <Forgotten {...status} />
      {asked?.kind === 'take' && <TakeDialog detector={detector} onClose={close} />}
      {asked?.kind === 'revert' && (
        <RevertDialog detector={detector} snapshot={asked.snapshot} onClose={close} />
      )}
      {asked?.kind === 'delete' && (
        <DeleteDialog detector={detector} snapshot={asked.snapshot} onClose={close} />
      )}
    </>
  );
}
