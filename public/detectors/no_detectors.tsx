import React, { type ReactElement } from 'react';
import { PATHS } from '../app/paths';
import { LinkButton } from '../components/link';
import { Card } from '../components/page';
import { Empty } from '../components/states';

export function NoDetectors(): ReactElement {
  return (
    <Card>
      <Empty icon="anomalyDetection" title="No detectors yet">
        A detector learns what is normal in an index and tells you when that changes.
        <span className="dwRow">
          <LinkButton to={PATHS.create}>Create your first detector</LinkButton>
          <LinkButton to={PATHS.overview}>Try a sample</LinkButton>
        </span>
      </Empty>
    </Card>
  );
}
