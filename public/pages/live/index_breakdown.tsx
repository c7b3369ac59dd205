import { EuiLink } from '@elastic/eui';
import { groups, max, sum } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { severityOf } from '../../../common/result';
import { formatTally } from '../../anomalies/wording';
import { detectorPath } from '../../app/paths';
import { severityColour } from '../../app/theme';
import type { RangeText } from '../../app/time_range';
import { Clipped } from '../../components/clipped';
import { useLink } from '../../components/link';
import { Meter } from '../../components/meter';
import { SeverityIcon } from '../../components/severity';
import { Empty } from '../../components/states';
import { sourceName } from '../../detectors/index_filter';

const total = (detectors: ListedDetector[]): number => sum(detectors, ({ incidents }) => incidents);

/** The anomalies of each index, and under it those of each of its detectors. */
export function IndexBreakdown({
  detectors,
  range,
}: {
  detectors: ListedDetector[];
  range: RangeText;
}): ReactElement {
  const link = useLink();
  const affected = detectors
    .filter(({ incidents }) => incidents > 0)
    .sort((a, b) => b.incidents - a.incidents);
  const most = max(affected, ({ incidents }) => incidents) ?? 1;
  if (affected.length === 0) return <Empty title="Nothing to rank" />;
  return (
    <div className="dwRanking dwRanking--short">
      {groups(affected, sourceName)
        .sort(([, a], [, b]) => total(b) - total(a))
        .map(([index, members]) => (
          <div key={index} className="dwRanking__group">
            <h3 className="dwRow">
              <span className="dwGrow">
                <Clipped text={index} />
              </span>
              {formatTally(total(members))}
            </h3>
            {members.map(({ id, name, incidents, score }) => (
              <div key={id} className="dwRanking__item">
                <div className="dwRow dwRow--tight">
                  <span className="dwGrow dwRanking__name">
                    <EuiLink aria-label={name} {...link(detectorPath(id, { ...range }))}>
                      <Clipped text={name.startsWith(`${index}-`) ? name.slice(index.length + 1) : name} />
                    </EuiLink>
                  </span>
                  <SeverityIcon score={score} />
                  {formatTally(incidents)}
                </div>
                <Meter share={incidents / most} colour={severityColour(severityOf(score))} />
              </div>
            ))}
          </div>
        ))}
    </div>
  );
}
