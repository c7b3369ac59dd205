import { EuiButton } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Detector } from '../../../../common/detector';
import type { Severity } from '../../../../common/result';
import { useAction, useSend } from '../../../app/api';
import { Choice } from '../../../components/choice';
import { Facts } from '../../../components/facts';
import { Section } from '../../../components/page';
import { SEVERITY_FLOORS } from '../../../components/severity_filter';
import { Empty } from '../../../components/states';
import { detectorRoute } from '../../../detectors/changes';
import { useMonitors } from '../../../detectors/monitors';

/** Nothing where the cluster lacks the Alerting plugin. */
export function MonitorsSection({ detector }: { detector: Detector }): ReactElement | null {
  const { data } = useMonitors([detector]);
  const send = useSend();
  const { busy, run } = useAction();
  const [severity, setSeverity] = useState<Severity>('major');
  if (!data?.available) return null;
  const create = (): Promise<boolean> =>
    run('Could not create the monitor', () =>
      send('POST', `${detectorRoute(detector.id)}/monitors`, { min_severity: severity }),
    );
  const actions = (
    <>
      <Choice<Severity>
        label="Severity of the monitor"
        options={SEVERITY_FLOORS}
        value={severity}
        onChange={setSeverity}
      />
      <EuiButton size="s" iconType="plus" isLoading={busy} onClick={create}>
        Create monitor
      </EuiButton>
    </>
  );
  return (
    <Section
      title="Alerting monitors"
      note="Add their channels, or change them, in the Alerting app"
      actions={actions}
    >
      {data.monitors.length === 0 ? (
        <Empty title="No monitor watches this detector">
          A monitor reaches email, and the other channels of your cluster.
        </Empty>
      ) : (
        <Facts facts={data.monitors.map(({ name, enabled }) => [name, enabled ? 'Enabled' : 'Disabled'])} />
      )}
    </Section>
  );
}
