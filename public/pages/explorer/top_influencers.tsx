import React, { type ReactElement } from 'react';
import type { ScopeInput } from '../../../common/app/queries';
import { severityOf, type EntityField } from '../../../common/result';
import { countAnomalies } from '../../anomalies/wording';
import { formatNumber, formatValue } from '../../app/format';
import { severityColour } from '../../app/theme';
import type { Span } from '../../app/time_range';
import { useView } from '../../app/views';
import { Meter } from '../../components/meter';
import { Section } from '../../components/page';
import { formatScore } from '../../components/severity';
import { Empty, Loaded } from '../../components/states';

interface Props {
  scope: ScopeInput;
  span: Span;
  onFilter(label: EntityField): void;
}

export function TopInfluencers({ scope, span, onFilter }: Props): ReactElement {
  const reply = useView('influencers', { scope, ...span });
  return (
    <Section title="Top influencers">
      <Loaded reply={reply} what="the influencers">
        {({ fields }) =>
          fields.length === 0 ? (
            <Empty title="None">The entities and influencers behind anomalies show here.</Empty>
          ) : (
            <div className="dwRanking">
              {fields.map(({ name, values }) => (
                <div key={name} className="dwRanking__group">
                  <h3 className="dwRow">
                    <span className="dwGrow dwClip">{name}</span>
                    <span className="dwNote">Score</span>
                  </h3>
                  {values.map(({ value, score, incidents }) => (
                    <button
                      key={value}
                      type="button"
                      className="dwRanking__item"
                      title={`Show only ${name}: ${formatValue(value)} (${countAnomalies(incidents)})`}
                      onClick={() => onFilter({ name, value })}
                    >
                      <span className="dwRow dwRow--tight">
                        <span className="dwClip">{formatValue(value)}</span>
                        {incidents > 1 && <span className="dwNote">×{formatNumber(incidents)}</span>}
                        <span className="dwGrow" />
                        {formatScore(score)}
                      </span>
                      <Meter share={score / 100} colour={severityColour(severityOf(score))} />
                    </button>
                  ))}
                </div>
              ))}
            </div>
          )
        }
      </Loaded>
    </Section>
  );
}
