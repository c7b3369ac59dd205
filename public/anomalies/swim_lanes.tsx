import { EuiPagination } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { QueryInput, ScopeInput } from '../../common/app/queries';
import type { Lane, Lanes } from '../../common/app/replies';
import { MINUTE } from '../../common/duration';
import { LIMITS } from '../../common/limits';
import { SEVERITIES } from '../../common/result';
import { capitalized } from '../../common/wording';
import { severityColour } from '../app/theme';
import type { Span } from '../app/time_range';
import { useView } from '../app/views';
import { HeatMap, type Measure, type Selection } from '../charts/heat_map';
import { roundTimes } from '../charts/time_steps';
import { useWidth } from '../charts/size';
import { usePage } from '../components/paging';
import { Loaded } from '../components/states';
import { formatTally } from './wording';

const CELL_WIDTH = 18;
const MOST_CELLS = 96;

interface Props {
  label: string;
  scope: ScopeInput;
  span: Span;
  /** No cell is shorter. */
  intervalMs: number;
  by: QueryInput<'lanes'>['by'];
  measure: Measure;
  search?: string;
  size?: number;
  nameOf(lane: Lane): string;
  /** Gives the names more room, as log templates need. */
  longNames?: boolean;
  selection: Selection;
  onSelect(selection: Selection): void;
}

/** The outer cells are cut to the span, except one that is still filling: it keeps its end, and its selection. */
function edgesOf(span: Span, width: number, intervalMs: number): number[] {
  const room = Math.min(MOST_CELLS, width / CELL_WIDTH);
  const times = roundTimes(span, Math.max(2, room - 1), intervalMs);
  const end = Math.abs(span.to - Date.now()) < 2 * MINUTE ? times[times.length - 1] : span.to;
  return [span.from, ...times.slice(1, -1), end];
}

function Legend({ measure }: { measure: Measure }): ReactElement {
  if (measure === 'occurrence')
    return <span className="dwNote">Each cell shows its number of anomalies</span>;
  return (
    <span className="dwLegend">
      <span>Highest score</span>
      {[...SEVERITIES].reverse().map(({ name, from }) => (
        <span key={name} className="dwLegend__item">
          <span className="dwKey" style={{ background: severityColour(name) }} />
          {capitalized(name)} {from > 0 && `${from}+`}
        </span>
      ))}
    </span>
  );
}

/** A heat map of all anomalies, and one page of the lanes that have most or worst. */
export function SwimLanes(props: Props): ReactElement {
  const {
    label,
    scope,
    span,
    intervalMs,
    by,
    measure,
    search = '',
    size = 10,
    nameOf,
    longNames,
    ...selecting
  } = props;
  const [ref, width] = useWidth();
  const names = Math.round(longNames ? width * 0.3 : Math.max(136, Math.min(200, width * 0.16)));
  const [page, setPage] = usePage([scope, span.to - span.from, by, measure, search, size]);
  const query = { scope, by, order: measure, search, offset: page * size, size };
  const reply = useView(
    'lanes',
    width > 0 ? { ...query, edges: edgesOf(span, width - names, intervalMs) } : undefined,
  );
  const draw = ({ edges, overall, lanes, total }: Lanes): ReactElement => (
    <>
      <HeatMap
        {...selecting}
        label={label}
        edges={edges}
        rows={[
          { ...overall, key: undefined, name: 'Overall' },
          ...lanes.map((lane) => ({ ...lane, name: nameOf(lane) })),
        ]}
        measure={measure}
        width={width}
        names={names}
      />
      <div className="dwHeat__footer dwRow dwRow--wrap">
        {total > 0 ? (
          <Legend measure={measure} />
        ) : (
          <span className="dwNote">
            A row appears for each one {search && `with "${search}" `}that has an anomaly in this time range.
          </span>
        )}
        <span className="dwGrow" />
        {(total > size || page > 0) && (
          <>
            <span className="dwNote">{`${page * size + 1}–${page * size + lanes.length} of ${formatTally(total)}`}</span>
            <EuiPagination
              compressed
              aria-label={`Pages of ${label}`}
              pageCount={Math.ceil(Math.min(total, LIMITS.resultWindow) / size)}
              activePage={page}
              onPageClick={setPage}
            />
          </>
        )}
      </div>
    </>
  );
  return (
    <div ref={ref}>
      <Loaded reply={reply} what="the heat map">
        {draw}
      </Loaded>
    </div>
  );
}
