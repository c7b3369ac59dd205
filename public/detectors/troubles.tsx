import { EuiCallOut } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../common/app/replies';
import { formatCount } from '../../common/wording';
import { detectorPath, PATHS } from '../app/paths';
import { Link } from '../components/link';

const TROUBLES_SHOWN = 3;

export function Troubles({ detectors }: { detectors: ListedDetector[] }): ReactElement | null {
  const troubled = detectors.filter(({ status }) => status.troubled);
  if (troubled.length === 0) return null;
  const title = `${formatCount(troubled.length, 'detector needs', 'detectors need')} attention`;
  return (
    <EuiCallOut size="s" color="warning" iconType="alert" title={title} className="dwCallOut">
      {troubled.slice(0, TROUBLES_SHOWN).map(({ id, name, status }) => (
        <div key={id}>
          <Link to={detectorPath(id)}>{name}</Link>: {status.reason}
        </div>
      ))}
      {troubled.length > TROUBLES_SHOWN && <Link to={`${PATHS.detectors}?state=troubled`}>Show all</Link>}
    </EuiCallOut>
  );
}
