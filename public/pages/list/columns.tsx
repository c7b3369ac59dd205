import type { EuiBasicTableColumn } from '@elastic/eui';
import React from 'react';
import type { ListedDetector, Sparkline as Line } from '../../../common/app/replies';
import { formatTally } from '../../anomalies/wording';
import { formatAgo, formatLength, formatTime } from '../../app/format';
import { detectorPath } from '../../app/paths';
import { Sparkline } from '../../charts/sparkline';
import { Link } from '../../components/link';
import { SeverityIcon } from '../../components/severity';
import { StatusLabel } from '../../components/status';
import { DialectBadge } from '../../detectors/dialect_badge';

export function listColumns(sparklines: Line[]): Array<EuiBasicTableColumn<ListedDetector>> {
  return [
    {
      field: 'name',
      name: 'Detector',
      sortable: true,
      render: (name: string, { id, dialect, indices, interval_ms }: ListedDetector) => (
        <span className="dwLines">
          <span className="dwList__name">
            <Link to={detectorPath(id)}>{name}</Link> <DialectBadge dialect={dialect} />
          </span>
          <span className="dwNote dwClip">
            {indices.join(', ') || 'Posted documents'} · every {formatLength(interval_ms)}
          </span>
        </span>
      ),
    },
    {
      field: 'status',
      name: 'State',
      sortable: true,
      width: '25%',
      render: (status: ListedDetector['status']) => (
        <span className="dwLines">
          <span>
            <StatusLabel status={status} />
          </span>
          {status.reason && (
            <span className="dwNote dwList__reason" title={status.reason}>
              {status.reason}
            </span>
          )}
        </span>
      ),
    },
    {
      name: 'Last 24 hours',
      width: '20%',
      render: ({ id }: ListedDetector) => {
        const line = sparklines.find(({ detector_id }) => detector_id === id);
        return line ? <Sparkline data={line} /> : <span />;
      },
    },
    {
      field: 'incidents',
      name: 'Anomalies in 24 h',
      sortable: true,
      align: 'right',
      width: '136px',
      render: (incidents: number, { score }: ListedDetector) =>
        incidents === 0 ? (
          <span className="dwNote">None</span>
        ) : (
          <span className="dwSeverity">
            <SeverityIcon score={score} />
            {formatTally(incidents)}
          </span>
        ),
    },
    {
      field: 'last_anomaly',
      name: 'Last anomaly',
      sortable: true,
      align: 'right',
      width: '116px',
      render: (time: number | undefined) =>
        time === undefined ? (
          <span className="dwNote">Never</span>
        ) : (
          <span title={formatTime(time)}>{formatAgo(time)}</span>
        ),
    },
  ];
}
