import React, { useState, type ReactElement, type ReactNode } from 'react';
import type { IncidentList as Listed, IncidentQuery } from '../../common/incident';
import { formatCount } from '../../common/wording';
import type { Reply } from '../app/api';
import { useWidth } from '../charts/size';
import { Toggle } from '../components/choice';
import { Section } from '../components/page';
import { Pager } from '../components/pager';
import { usePage } from '../components/paging';
import { Loaded } from '../components/states';
import { Ongoing } from '../components/when';
import { IncidentRow } from './incident_row';
import { useIncidentList, type IncidentFilter } from './queries';

/** Below this width, where goes under what. */
const NARROW = 820;
const ORDERS = [
  ['state', 'Latest'],
  ['score', 'Worst'],
] as const;

export interface Incidents {
  reply: Reply<Listed>;
  page: number;
  size: number;
  turn(page: number): void;
}

/** One page of incidents. A span that only moves on with the clock keeps the page. */
export function useIncidents(
  filter: IncidentFilter,
  sort: IncidentQuery['sort'],
  size: number,
  still?: boolean,
): Incidents {
  const { from = 0, to = 0, ...rest } = filter;
  const [page, turn] = usePage([rest, to - from, sort, size]);
  return { reply: useIncidentList({ ...filter, sort, offset: page * size, size }, still), page, size, turn };
}

interface ListProps {
  incidents: Incidents;
  /** What an empty list says. */
  empty: ReactNode;
}

export function IncidentList({ incidents: { reply, page, size, turn }, empty }: ListProps): ReactElement {
  const [ref, width] = useWidth();
  return (
    <div
      ref={ref}
      className={width > 0 && width < NARROW ? 'dwIncidents dwIncidents--narrow' : 'dwIncidents'}
    >
      <Loaded reply={reply} what="the incidents">
        {({ total, incidents, truncated }) => (
          <>
            {total === 0 ? (
              !truncated && empty
            ) : (
              <>
                <div className="dwIncidents__head" aria-hidden>
                  <span>Severity</span>
                  <span>When</span>
                  <span>What</span>
                  <span className="dwIncident__where">Where</span>
                </div>
                <ul>
                  {incidents.map((incident) => (
                    <IncidentRow key={incident.id} incident={incident} />
                  ))}
                </ul>
                <Pager of="incidents" {...{ total, size, page }} onChange={turn} />
              </>
            )}
            {truncated && (
              <p className="dwNote">
                Only the first 1,000 were checked against your rights. Narrow the time range to see the
                others.
              </p>
            )}
          </>
        )}
      </Loaded>
    </div>
  );
}

interface SectionProps {
  title?: string;
  filter: IncidentFilter;
  size: number;
  empty: ReactNode;
  /** Controls, and chips for what narrows the list. */
  children?: ReactNode;
}

function OpenCount({ filter }: { filter: IncidentFilter }): ReactElement | null {
  const count = useIncidentList({ ...filter, state: 'open', size: 0 }).data?.total;
  return count ? (
    <>
      {' · '}
      <Ongoing count={count} />
    </>
  ) : null;
}

/** The open ones first, or else the worst. */
export function IncidentSection({
  title = 'Incidents',
  filter,
  size,
  empty,
  children,
}: SectionProps): ReactElement {
  const [sort, setSort] = useState<'state' | 'score'>('state');
  const incidents = useIncidents(filter, sort, size);
  const total = incidents.reply.data?.total ?? 0;
  const note = total > 0 && (
    <>
      {formatCount(total, 'incident')}
      {!filter.state && <OpenCount filter={filter} />}
    </>
  );
  const actions = (
    <>
      {children}
      {total > 1 && (
        <Toggle label="Order of incidents" options={ORDERS} value={sort} onChange={(next) => setSort(next)} />
      )}
    </>
  );
  return (
    <Section title={title} note={note} actions={actions}>
      <IncidentList incidents={incidents} empty={empty} />
    </Section>
  );
}
