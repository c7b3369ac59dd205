import { sum } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { ScopeInput } from '../../common/app/queries';
import type { Coverage } from '../../common/app/replies';
import { formatCount } from '../../common/wording';
import type { Span } from '../app/time_range';
import { useView } from '../app/views';
import { Empty, Loaded } from '../components/states';
import { gapOf, overlaps } from './coverage';
import { Gaps } from './gaps';
import { countAnomalies } from './wording';

interface Props {
  /** What the empty list would hold. Incidents come from all runs. */
  of: 'anomalies' | 'incidents' | 'other incidents';
  scope: ScopeInput;
  span: Span;
  /** Whether something besides the scope and the span narrows the list. */
  filtered?: boolean;
  refreshMs?: number;
  /** Moves the list to another span. */
  onShow?(span: Span): void;
}

function Verdict(props: Props & { detectors: Coverage[] }): ReactElement {
  const { of, scope, span, filtered, detectors, onShow } = props;
  const gaps = detectors
    .map(({ id, name, read }, i) => ({
      id,
      name: detectors.length > 1 ? name : undefined,
      text: gapOf(detectors[i], span),
      elsewhere: read && !overlaps(read, span) ? read : undefined,
    }))
    .filter(({ text }) => text !== '');
  const anomalies = sum(detectors, (each) => each.anomalies);
  if (of === 'incidents' && !filtered && anomalies > 0) {
    return (
      <Empty icon="clock" title={`${countAnomalies(anomalies)}, and no incident to show yet`}>
        An incident follows its first anomaly within seconds, once its causes have been searched for.
      </Empty>
    );
  }
  if (detectors.every(({ scored }) => !scored)) {
    return (
      <Empty icon="questionInCircle" title="Not scored">
        Nothing can be said of this time range.
        <Gaps gaps={gaps} onShow={onShow} />
      </Empty>
    );
  }
  const narrowed = filtered || Boolean(scope.min_score || scope.filters?.length);
  const whole = detectors.length - gaps.length;
  const isWhole = whole === detectors.length;
  const title = narrowed ? `No ${of} match the filters` : `No ${of}${isWhole ? '' : ' in what was scored'}`;
  const scorers = isWhole ? formatCount(whole, 'detector') : `${whole} of ${detectors.length} detectors`;
  return (
    <Empty icon={narrowed ? 'filter' : isWhole ? 'checkInCircleEmpty' : 'partial'} title={title}>
      {whole > 0 &&
        (detectors.length > 1
          ? `${scorers} scored all of this time range.`
          : 'All of this time range was scored.')}
      <Gaps gaps={gaps} onShow={onShow} />
    </Empty>
  );
}

/** In place of an empty list: what was scored and what was not. Only a range that was scored whole gets a tick. */
export function AllClear(props: Props): ReactElement {
  const { of, scope, span, refreshMs } = props;
  const reply = useView(
    'coverage',
    { scope, all_runs: of !== 'anomalies' && !scope.history, from: span.from, to: span.to },
    refreshMs,
  );
  return (
    <Loaded reply={reply} what="what was scored">
      {({ detectors }) => <Verdict {...props} detectors={detectors} />}
    </Loaded>
  );
}
