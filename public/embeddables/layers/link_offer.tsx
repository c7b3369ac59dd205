import { EuiSwitch } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { messageOf } from '../../../common/errors';
import { useServices } from '../../app/services';
import { hasLayers } from './eligibility';
import { addLink } from './links';

interface LinkOffer {
  control?: ReactElement;
  /** Does what the user chose, for the new detector, and says how it went. */
  link(detector: { id: string }): void;
}

/** The wizard's offer to link its detector to the chart that it was opened from. */
export function useLinkOffer(chart?: { id: string; title: string }): LinkOffer {
  const services = useServices();
  const [wanted, setWanted] = useState(true);
  if (!chart || !hasLayers(services)) return { link: () => {} };
  const { toasts } = services.core.notifications;
  return {
    control: (
      <EuiSwitch
        compressed
        label={`Show its anomalies on the chart “${chart.title}”`}
        checked={wanted}
        onChange={() => setWanted(!wanted)}
      />
    ),
    link: ({ id }) => {
      if (!wanted) return;
      addLink(services, chart.id, { detectorId: id }).then(
        () => toasts.addSuccess(`Its anomalies now show on “${chart.title}”`),
        (error) =>
          toasts.addWarning({ title: 'Created, but not linked to the chart', text: messageOf(error) }),
      );
    },
  };
}
