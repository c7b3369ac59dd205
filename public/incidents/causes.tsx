import React, { type ReactElement } from 'react';
import { formatShare, SHARES } from '../../common/cause_wording';
import type { Incident, IncidentDetail } from '../../common/incident';
import { formatApart } from '../../common/units';
import { asSentence, capitalized, formatCount } from '../../common/wording';
import { Disclosure } from '../components/disclosure';
import { Meter } from '../components/meter';
import { Place } from './place';
import { leadingCauses, sharedEntity, VERDICTS } from './wording';

interface Shares {
  share: number;
  usual_share: number;
}

/** On a scale that the largest of them fills. */
function Bars({ share, usual_share, among }: Shares & { among: Shares[] }): ReactElement {
  const most = Math.max(...among.flatMap((each) => [each.share, each.usual_share])) || 1;
  return (
    <div className="dwBars">
      <span>During</span>
      <Meter share={share / most} />
      <strong>{formatShare(share)}</strong>
      <span>Usually</span>
      <Meter share={usual_share / most} colour="var(--dw-usual)" />
      <span>{formatShare(usual_share)}</span>
    </div>
  );
}

interface CauseProps {
  cause: Incident['causes'][number];
  among: Shares[];
  /** What it explains a part of. */
  of?: string;
}

function Cause({ cause, among, of = 'the change' }: CauseProps): ReactElement {
  const { where, explains, share_of, actual, usual, feature } = cause;
  const values =
    feature && actual !== undefined && usual !== undefined && formatApart(actual, usual, feature.unit);
  return (
    <li className="dwCause">
      <Place where={where} />
      <p>
        Explains <strong>{formatShare(Math.min(1, explains))}</strong> of {of}.
      </p>
      {values && (
        <p className="dwCause__values">{`Its ${feature.name} in an interval: ${values[0]}, usually ${values[1]}.`}</p>
      )}
      <p className="dwNote">
        Its share of {SHARES[share_of]}
        {share_of === 'documents' && ' counted'}
      </p>
      <Bars {...cause} among={among} />
    </li>
  );
}

function whyNoCause({ verdict, reason, search }: IncidentDetail): string {
  const fields = search?.fields ?? [];
  const searched = fields.length === 1 ? fields[0] : `the ${formatCount(fields.length, 'field')} searched`;
  if (verdict === 'searching') return 'Its documents are being compared with those of normal times.';
  if (verdict === 'spread_evenly') return `No value of ${searched} has more than its part of the change.`;
  if (verdict === 'unchanged')
    return 'Its documents differ from those of normal times by no more than chance.';
  return asSentence(reason ?? 'nothing could be compared');
}

/** Each cause's share against its usual one, or else why there is none. */
export function Causes({ incident }: { incident: IncidentDetail }): ReactElement {
  const { verdict } = incident;
  const causes = leadingCauses(incident);
  const further = incident.causes.slice(causes.length);
  const shared = Object.entries(sharedEntity(incident));
  const entity = shared.filter(([field]) => !causes.some(({ where }) => Object.hasOwn(where, field)));
  return (
    <ul className="dwCauses">
      {entity.length > 0 && (
        <li className="dwCause">
          <Place where={Object.fromEntries(entity)} />
        </li>
      )}
      {causes.map((cause, i) => (
        <Cause key={i} cause={cause} among={causes} />
      ))}
      {further.length > 0 && (
        <li className="dwCause">
          <Disclosure title={`${formatCount(further.length, 'more place')} that single anomalies point to`}>
            <ul className="dwCauses">
              {further.map((cause, i) => (
                <Cause key={i} cause={cause} among={further} of="one anomaly" />
              ))}
            </ul>
          </Disclosure>
        </li>
      )}
      {causes.length === 0 && (
        <li className="dwCause">
          <strong className="dwCause__verdict">
            {entity.length > 0
              ? capitalized(`within it: ${VERDICTS[verdict].toLowerCase()}`)
              : VERDICTS[verdict]}
          </strong>
          <p>{whyNoCause(incident)}</p>
        </li>
      )}
    </ul>
  );
}

/** What happened, as against where. */
export function Symptoms({ incident: { symptoms } }: { incident: Incident }): ReactElement {
  return (
    <table className="dwComparison dwSymptoms">
      <thead>
        <tr>
          <th>Value</th>
          <th className="dwSymptoms__share">Share</th>
          <th>During</th>
          <th>Usually</th>
        </tr>
      </thead>
      <tbody>
        {symptoms.map(({ field, value, share, usual_share }, i) => (
          <tr key={i}>
            <td>
              <Place where={{ [field]: value }} />
            </td>
            <td>
              <Meter share={share} />
              <Meter share={usual_share} colour="var(--dw-usual)" />
            </td>
            <td>{formatShare(share)}</td>
            <td>{formatShare(usual_share)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
