import type { EuiBasicTableColumn } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { ListedDetector, Sparkline as Line, Tally } from '../../../common/app/replies';
import { overlaps } from '../../anomalies/coverage';
import { formatTally } from '../../anomalies/wording';
import { formatAgo, formatLength, formatPeriod, formatTime } from '../../app/format';
import { detectorPath } from '../../app/paths';
import type { Span } from '../../app/time_range';
import { Sparkline } from '../../charts/sparkline';
import { Link } from '../../components/link';
import { SeverityIcon } from '../../components/severity';
import { StatusLabel } from '../../components/status';
import { DialectBadge } from '../../detectors/dialect_badge';

/** What a row counts: real time, or the analysis of a detector that has nothing else. */
export function foundBy(detector: ListedDetector): Tally & Pick<ListedDetector, 'read' | 'last_anomaly'> {
  const { read, status, analysis } = detector;
  return !read && !status.started && analysis ? analysis : detector;
}

function Found({ detector, day }: { detector: ListedDetector; day: Span }): ReactElement {
  const found = foundBy(detector);
  const { incidents, score, read } = found;
  if (incidents === 0) {
    const scored =
      found === detector && read && overlaps(read, day) && detector.status.state !== 'initializing';
    return (
      <span className="dwNote">
        {found !== detector ? 'See its analysis' : scored ? 'None' : 'Not scored'}
      </span>
    );
  }
  return (
    <span className="dwLines">
      <span>
        <span className="dwSeverity">
          <SeverityIcon score={score} />
          {formatTally(incidents)}
        </span>
      </span>
      <span className="dwNote">{found === detector ? 'in 24 h' : 'in its analysis'}</span>
    </span>
  );
}

export function listColumns(sparklines: Line[], day: Span): Array<EuiBasicTableColumn<ListedDetector>> {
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
      render: (detector: ListedDetector) => {
        const { read } = foundBy(detector);
        if (read && (read !== detector.read || !overlaps(read, day)))
          return (
            <span className="dwLines dwNote">
              <span>Analysed</span>
              <span>{formatPeriod(read)}</span>
            </span>
          );
        const line = sparklines.find(({ detector_id }) => detector_id === detector.id);
        return line ? <Sparkline data={line} /> : <span />;
      },
    },
    {
      field: 'incidents',
      name: 'Anomalies',
      sortable: true,
      align: 'right',
      width: '112px',
      render: (_: unknown, detector: ListedDetector) => <Found detector={detector} day={day} />,
    },
    {
      field: 'last_anomaly',
      name: 'Last anomaly',
      sortable: true,
      align: 'right',
      width: '116px',
      render: (_: unknown, detector: ListedDetector) => {
        const time = foundBy(detector).last_anomaly;
        return time === undefined ? (
          <span className="dwNote">Never</span>
        ) : (
          <span title={formatTime(time)}>{formatAgo(time)}</span>
        );
      },
    },
  ];
}
