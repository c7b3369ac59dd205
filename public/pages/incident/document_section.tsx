import { EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { describeWhere } from '../../../common/cause_wording';
import { INCIDENT_LIMITS, type IncidentDetail, type IncidentDocuments } from '../../../common/incident';
import { useUrlState } from '../../app/url_state';
import { Choice, Toggle } from '../../components/choice';
import { Picker } from '../../components/controls';
import { Section } from '../../components/page';
import { Loaded } from '../../components/states';
import { Documents, useDocuments } from '../../incidents/documents/documents';
import { leaves } from '../../incidents/documents/leaves';

const PAGE = 10;
const ORDERS = [
  ['worst', 'Worst'],
  ['newest', 'Newest'],
  ['oldest', 'Oldest'],
] as const;

function Columns({ found, chosen }: { found: IncidentDocuments; chosen: string[] }): ReactElement {
  const { update } = useUrlState();
  const fields = new Set(found.documents.flatMap(({ source }) => leaves(source).map(([path]) => path)));
  fields.delete(found.time_field);
  return (
    <div className="dwColumnPicker">
      <Picker
        free
        label="Columns"
        options={[...fields].sort().map((value) => ({ value }))}
        values={chosen.length > 0 ? chosen : found.columns}
        onChange={(column) => update({ column: column.slice(0, INCIDENT_LIMITS.columns) }, 'replace')}
      />
    </div>
  );
}

/** The cause, the order and the columns are in the address. */
export function DocumentSection({ incident }: { incident: IncidentDetail }): ReactElement {
  const { causes, symptoms, anomalies } = incident;
  const { params, choice, update } = useUrlState();
  const [choosing, setChoosing] = useState(false);
  const hasEntities = anomalies.some(({ entity }) => entity.length > 0);
  const places: Array<[string, string]> = [
    ...causes.map(({ where }, i): [string, string] => [String(i), describeWhere(where)]),
    ['none', hasEntities ? 'Any place, of its entities' : 'Any place'],
  ];
  const cause = choice(
    'cause',
    places.map(([value]) => value),
  );
  const sort = choice(
    'sort',
    ORDERS.map(([value]) => value),
  );
  const chosen = params.getAll('column').filter(Boolean).slice(0, INCIDENT_LIMITS.columns);
  const { reply, pager } = useDocuments(
    incident,
    {
      cause: cause === 'none' ? cause : Number(cause),
      sort,
      columns: chosen.length > 0 ? chosen : undefined,
    },
    PAGE,
  );
  const actions = reply.data?.indices.length !== 0 && (
    <>
      <EuiButtonEmpty
        size="xs"
        iconType="listAdd"
        aria-expanded={choosing}
        onClick={() => setChoosing(!choosing)}
      >
        Columns
      </EuiButtonEmpty>
      {causes.length > 0 && (
        <Choice
          label="Documents of"
          options={places}
          value={cause}
          onChange={(next) => update({ cause: next }, 'replace')}
        />
      )}
      <Toggle
        label="Order of documents"
        options={ORDERS}
        value={sort}
        onChange={(next) => update({ sort: next }, 'replace')}
      />
    </>
  );
  return (
    <div className="dwIncidentPage__documents">
      <Section title="Documents" actions={actions}>
        {choosing && reply.data && <Columns found={reply.data} chosen={chosen} />}
        <Loaded reply={reply} what="the documents" height={340}>
          {(found) => <Documents found={found} symptoms={symptoms} pager={pager} />}
        </Loaded>
      </Section>
    </div>
  );
}
