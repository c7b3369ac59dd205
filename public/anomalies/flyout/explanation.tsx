import React, { type ReactElement } from 'react';
import type { ListedAnomaly } from '../../../common/app/replies';
import type { Category } from '../../../common/category';
import { formatValue } from '../../../common/units';
import { formatCount } from '../../../common/wording';
import { formatPercent } from '../../app/format';
import { Disclosure } from '../../components/disclosure';
import { Meter } from '../../components/meter';
import { causeName, formatMeasure } from '../wording';
import { Part } from './part';

interface Row {
  name: string;
  share?: number;
  actual: string;
  typical: string;
}

function Comparison({ heading, rows }: { heading: string; rows: Row[] }): ReactElement {
  const shared = rows.some(({ share }) => share !== undefined);
  return (
    <table className="dwComparison">
      <thead>
        <tr>
          <th>{heading}</th>
          {shared && <th className="dwComparison__share">Share</th>}
          <th>Actual</th>
          <th>Typical</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ name, share, actual, typical }) => (
          <tr key={name}>
            <td>{name}</td>
            {share !== undefined && (
              <td className="dwComparison__share">
                <span className="dwRow">
                  <span className="dwGrow">
                    <Meter share={share} />
                  </span>
                  <span className="dwComparison__percent">{formatPercent(share)}</span>
                </span>
              </td>
            )}
            <td>{actual}</td>
            <td>{typical}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Nothing for a single feature, which has it all. */
export function Attribution({ anomaly: { peak, units } }: { anomaly: ListedAnomaly }): ReactElement | null {
  const { feature_data: features, relevant_attribution: shares = [] } = peak;
  if (features.length < 2) return null;
  const rows = features.map(({ feature_id: id, feature_name, data, expected }) => ({
    name: feature_name,
    share: shares.find(({ feature_id }) => feature_id === id)?.data ?? 0,
    actual: formatValue(data, units?.[id]),
    typical: expected === undefined ? '' : formatValue(expected, units?.[id]),
  }));
  return (
    <Part title="Attribution" note="How much each feature made it unusual">
      <Comparison heading="Feature" rows={rows.sort((a, b) => b.share - a.share)} />
    </Part>
  );
}

export function Differences({ anomaly }: { anomaly: ListedAnomaly }): ReactElement | null {
  const { causes = [] } = anomaly.peak.record;
  if (causes.length === 0) return null;
  const rows = causes.map(({ entity, actual, typical }) => ({
    name: causeName(anomaly, entity),
    actual: formatMeasure(anomaly, actual),
    typical: formatMeasure(anomaly, typical),
  }));
  return (
    <Part title="Differences" note="From the rest of its population">
      <Comparison heading="In" rows={rows} />
    </Part>
  );
}

export function Examples({ examples }: { examples: string[] }): ReactElement {
  return (
    <ul className="dwExamples dwCode">
      {examples.map((example, i) => (
        <li key={i}>{example}</li>
      ))}
    </ul>
  );
}

export function MessageKind({ category }: { category: Category }): ReactElement {
  return (
    <Part title="Kind of message" note={`Seen ${formatCount(category.num_matches, 'time')}`}>
      <p className="dwCode dwTemplate">{category.template}</p>
      <Disclosure title="Examples from other times">
        <Examples examples={category.examples} />
      </Disclosure>
    </Part>
  );
}
