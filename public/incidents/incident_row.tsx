import { EuiBadge } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Incident } from '../../common/incident';
import { formatCount } from '../../common/wording';
import { formatValue } from '../app/format';
import { incidentPath } from '../app/paths';
import { useLink } from '../components/link';
import { SeverityLabel } from '../components/severity';
import { When } from '../components/when';
import { Place } from './place';
import {
  extentOf,
  formatMark,
  indicesOf,
  intervalOf,
  leadingCauses,
  placeOf,
  VERDICTS,
  whatOf,
} from './wording';

function Marks({ incident: { acknowledged, expected, note_count } }: { incident: Incident }): ReactElement {
  return (
    <>
      {acknowledged && (
        <EuiBadge color="hollow" iconType="check" title={`Acknowledged ${formatMark(acknowledged)}`}>
          Acknowledged
        </EuiBadge>
      )}
      {expected && (
        <EuiBadge color="hollow" iconType="bellSlash" title={`Marked ${formatMark(expected)}`}>
          Expected
        </EuiBadge>
      )}
      {note_count > 0 && (
        <EuiBadge color="hollow" iconType="editorComment">
          {formatCount(note_count, 'note')}
        </EuiBadge>
      )}
    </>
  );
}

function Whereabouts({ incident }: { incident: Incident }): ReactElement {
  const place = placeOf(incident);
  const more = leadingCauses(incident).length - 1;
  if (Object.keys(place).length === 0)
    return <span className="dwIncident__verdict">{VERDICTS[incident.verdict]}</span>;
  return (
    <>
      <Place where={place} />
      {more > 0 && <span className="dwNote">and {formatCount(more, 'more place')}</span>}
    </>
  );
}

/** When, what and where. The whole row is the link. */
export function IncidentRow({ incident }: { incident: Incident }): ReactElement {
  const { id, score, start, end, state, symptoms, anomalies } = incident;
  const link = useLink();
  const context = [
    ...symptoms.slice(0, 1).map(({ field, value }) => `With ${field} ${formatValue(value)}`),
    extentOf(incident),
    indicesOf(incident),
    ...(anomalies.every(({ task_id }) => task_id) ? ['historical analysis'] : []),
  ].join(' · ');
  return (
    <li className="dwIncident">
      <span className="dwIncident__severity">
        <SeverityLabel score={score} />
      </span>
      <When {...{ start, end, state }} intervalMs={intervalOf(incident)} />
      <span className="dwLines dwIncident__what">
        <span>
          <a className="dwIncident__link dwSentence" {...link(incidentPath(id))}>
            {whatOf(incident)}
          </a>{' '}
          <Marks incident={incident} />
        </span>
        <span className="dwNote">{context}</span>
      </span>
      <span className="dwLines dwIncident__where">
        <Whereabouts incident={incident} />
      </span>
    </li>
  );
}
