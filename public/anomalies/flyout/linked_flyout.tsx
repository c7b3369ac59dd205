import React, { type ReactElement } from 'react';
import { useUrlState } from '../../app/url_state';
import { AnomalyFlyout } from './anomaly_flyout';
import type { Shown } from './body';

/** Opens the flyout of an anomaly, or of a chart's marker, by putting it in the URL. */
export function useOpenAnomaly(): (anomaly: { id: string } | { incident_id?: string }) => void {
  const { update } = useUrlState();
  return (anomaly) => update({ anomaly: 'id' in anomaly ? anomaly.id : anomaly.incident_id });
}

/** The flyout of the anomaly that the URL names, if it names one. */
export function LinkedFlyout(shown: Omit<Shown, 'anomaly'>): ReactElement | null {
  const { params, update } = useUrlState();
  const id = params.get('anomaly');
  if (!id) return null;
  return <AnomalyFlyout key={id} id={id} {...shown} onClose={() => update({ anomaly: undefined })} />;
}
