import { EuiCheckbox } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { CATEGORY_FIELD, enabledFeatures, type Analysis } from '../../../../common/analysis';
import { formatCount } from '../../../../common/wording';
import { formatLength } from '../../../app/format';
import { Facts } from '../../../components/facts';
import { Section } from '../../../components/page';
import { RangeInput } from '../../../components/time_picker';
import { OPERATORS, type Clause } from '../draft/clauses';
import type { Start } from '../draft/draft';
import { TextField } from '../editors/fields';
import { useForm } from '../form';
import { Checks } from './checks';

function describeAnalysis(analysis: Analysis): string {
  const { partition, by, over } = analysis;
  const each = [...partition, ...(by ? [by === CATEGORY_FIELD ? 'kind of message' : by] : [])];
  const names = enabledFeatures(analysis).map(
    ({ name, direction }) => name + { both: '', up: ' (rises)', down: ' (drops)' }[direction],
  );
  return [
    names.join(', '),
    each.length > 0 && `for each ${each.join(' and ')}`,
    over && `each ${over} against the others`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function describeClause({ field, operator, values }: Clause): string {
  return `${field} ${OPERATORS[operator].text} ${values.join(' or ')}`.trim();
}

function Summary(): ReactElement {
  const { config, draft } = useForm();
  const { source, model, analyses, interval_ms, delay_ms } = config;
  return (
    <Section title="Summary">
      <div className="dwSummary">
        <Facts
          facts={[
            ['Reads', source.indices.join(', ') || 'Posted documents'],
            [
              'Filter',
              source.query &&
                (draft.clauses
                  ? draft.clauses.map(describeClause).join(', and ') || undefined
                  : 'A custom query'),
            ],
            ['Watches', analyses.map((analysis, index) => <p key={index}>{describeAnalysis(analysis)}</p>)],
            ['Every', `${formatLength(interval_ms)}, after a delay of ${formatLength(delay_ms)}`],
            [
              'Model',
              `${model.sensitivity} sensitivity, shingle of ${formatCount(model.shingle_size, 'interval')}, ${model.time_zone}`,
            ],
          ]}
        />
      </div>
    </Section>
  );
}

function StartOptions(): ReactElement {
  const { draft, store } = useForm();
  const { realTime, history, range } = draft.start;
  const change = (part: Partial<Start>): void =>
    store({ ...draft, start: { ...draft.start, ...part }, decided: { ...draft.decided, start: true } });
  return (
    <Section title="Start">
      <div className="dwStart">
        <EuiCheckbox
          id="dwRealTime"
          label="Run in real time"
          checked={realTime}
          onChange={() => change({ realTime: !realTime })}
        />
        <p className="dwNote">Learns from recent data at once, then judges each new interval.</p>
        <EuiCheckbox
          id="dwHistory"
          label="Analyse a past period"
          checked={history}
          onChange={() => change({ history: !history })}
        />
        {history ? (
          <RangeInput value={range} onChange={(next) => change({ range: next })} />
        ) : (
          <p className="dwNote">Finds the anomalies of any range, in a run of its own.</p>
        )}
      </div>
    </Section>
  );
}

export function ReviewStep(): ReactElement {
  const { config } = useForm();
  return (
    <>
      <Section title="Name">
        <div className="dwFields">
          <TextField path="name" label="Detector name" />
          <TextField path="description" label="Description" placeholder="Optional" />
        </div>
      </Section>
      <Checks />
      {config.source.indices.length > 0 && <StartOptions />}
      <Summary />
    </>
  );
}
