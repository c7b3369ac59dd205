import React, { useState, type ReactElement } from 'react';
import { entityWhere } from '../../../common/anomaly';
import type { IncidentDetail } from '../../../common/incident';
import { labelTexts } from '../../anomalies/wording';
import { detectorPath } from '../../app/paths';
import { useUrlState } from '../../app/url_state';
import { Link } from '../../components/link';
import { Section } from '../../components/page';
import { Pager } from '../../components/pager';
import { SeverityLabel } from '../../components/severity';
import { Loaded } from '../../components/states';
import { When } from '../../components/when';
import { MEMBERS_AT_ONCE, useIncident } from '../../incidents/queries';
import { extentOf, memberSentence } from '../../incidents/wording';

const PAGE = 10;

export function MemberSection({ incident }: { incident: IncidentDetail }): ReactElement {
  const { id, detectors, anomaly_count: total } = incident;
  const { update } = useUrlState();
  const [page, setPage] = useState(0);
  const first = (page * PAGE) % MEMBERS_AT_ONCE;
  const reply = useIncident(id, page * PAGE - first);
  return (
    <Section title="Anomalies" note={total > 1 && extentOf(incident)}>
      <Loaded reply={reply} what="the anomalies">
        {({ anomalies }) => (
          <ul className="dwMembers">
            {anomalies.slice(first, first + PAGE).map((member) => {
              const { task_id: run, score, start, end, state } = member;
              const detector = detectors.find((each) => each.id === member.detector_id);
              return (
                <li key={`${run} ${member.id}`}>
                  <span className="dwIncident__severity">
                    <SeverityLabel score={score} />
                  </span>
                  <When {...{ start, end, state }} intervalMs={detector?.interval_ms ?? 0} />
                  <span className="dwLines">
                    <button
                      type="button"
                      className="dwPlainButton dwSentence"
                      onClick={() => update({ anomaly: member.id, run })}
                    >
                      {memberSentence(incident, member, entityWhere(member.entity))}
                    </button>
                    <span className="dwNote">
                      {labelTexts(member.entity).map((label) => `${label} · `)}
                      <Link to={detectorPath(member.detector_id, { tab: run && 'history', run })}>
                        {detector?.name}
                      </Link>
                    </span>
                  </span>
                </li>
              );
            })}
          </ul>
        )}
      </Loaded>
      <Pager of="anomalies" total={total} size={PAGE} page={page} onChange={setPage} />
    </Section>
  );
}
