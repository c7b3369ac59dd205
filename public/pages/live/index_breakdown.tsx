import { groups, max, sum } from 'd3-array';
import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { severityOf } from '../../../common/result';
import { formatTally } from '../../anomalies/wording';
import { detectorPath } from '../../app/paths';
import { severityColour } from '../../app/theme';
import type { RangeText } from '../../app/time_range';
import { Link } from '../../components/link';
import { Meter } from '../../components/meter';
import { SeverityIcon } from '../../components/severity';
import { Empty } from '../../components/states';

export const sourceName = ({ indices }: ListedDetector): string => indices.join(', ') || 'Posted documents';

const total = (detectors: ListedDetector[]): number => sum(detectors, ({ incidents }) => incidents);

/** The anomalies of each index, and under it those of each of its detectors. */
export function IndexBreakdown({
  detectors,
  range,
}: {
  detectors: ListedDetector[];
  range: RangeText;
}): ReactElement {
  const affected = detectors
    .filter(({ incidents }) => incidents > 0)
    .sort((a, b) => b.incidents - a.incidents);
  const most = max(affected, ({ incidents }) => incidents) ?? 1;
  if (affected.length === 0) return <Empty title="None" />;
  return (
    <div className="dwRanking dwRanking--short">
      {groups(affected, sourceName)
        .sort(([, a], [, b]) => total(b) - total(a))
        .map(([index, members]) => (
          <div key={index} className="dwRanking__group">
            <h3 className="dwRow">
              <span className="dwGrow dwClip">{index}</span>
              {formatTally(total(members))}
            </h3>
            {members.map(({ id, name, incidents, score }) => (
              <div key={id} className="dwRanking__item">
                <div className="dwRow dwRow--tight">
                  <span className="dwGrow dwClip">
                    <Link to={detectorPath(id, { ...range })}>{name}</Link>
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
