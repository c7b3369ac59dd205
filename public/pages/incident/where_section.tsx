import React, { type ReactElement } from 'react';
import { describeLeftOut } from '../../../common/cause_wording';
import type { IncidentDetail } from '../../../common/incident';
import { Part } from '../../anomalies/flyout/part';
import { formatSpan } from '../../app/format';
import { Disclosure } from '../../components/disclosure';
import { Section } from '../../components/page';
import { Causes, Symptoms } from '../../incidents/causes';
import { Place } from '../../incidents/place';

function Search({ fields, left_out, compared_with }: NonNullable<IncidentDetail['search']>): ReactElement {
  return (
    <div className="dwNote dwWhere__search">
      {fields.length > 0 && <p>Searched: {fields.join(', ')}.</p>}
      {left_out.length > 0 && <p>{describeLeftOut(left_out)}</p>}
      {compared_with.length > 0 && (
        <p>Compared with {compared_with.map(({ start, end }) => formatSpan(start, end)).join('; ')}.</p>
      )}
    </div>
  );
}

export function WhereSection({ incident }: { incident: IncidentDetail }): ReactElement {
  const { causes, symptoms, search, verdict, anomalies } = incident;
  // They are judged from one interval, so they stand in only where causes cannot be searched for.
  const influencers = verdict === 'unknown' ? (anomalies.at(0)?.peak.record.influencers ?? []) : [];
  return (
    <Section title="Where">
      <div className="dwStack">
        <Causes incident={incident} />
        {influencers.length > 0 && (
          <Part title="Influencers" note="Of one interval">
            {influencers.map(({ field, values }) => (
              <Place key={field} where={{ [field]: values.join(', ') }} />
            ))}
          </Part>
        )}
        {symptoms.length > 0 && (
          <Part
            title="Symptoms"
            note={`What ${causes.length > 0 ? 'the documents there' : 'its documents'} show`}
          >
            <Symptoms incident={incident} />
          </Part>
        )}
        {search && search.fields.length + search.left_out.length > 0 && (
          <Disclosure title="What was searched">
            <Search {...search} />
          </Disclosure>
        )}
      </div>
    </Section>
  );
}
