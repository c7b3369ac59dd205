import { EuiButtonEmpty, EuiIcon, EuiLoadingSpinner } from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';
import type { Advice } from '../../../../common/advice';
import { formatCount } from '../../../../common/wording';
import { formatLength } from '../../../app/format';
import { useUrlState } from '../../../app/url_state';
import { Section } from '../../../components/page';
import { Failure } from '../../../components/states';
import { countRules } from '../draft/assemble';
import { stepOf, useForm } from '../form';

const LEVELS = {
  fine: { type: 'check', color: 'success', 'aria-label': 'Fine' },
  advice: { type: 'alert', color: 'warning', 'aria-label': 'Advice' },
  fault: { type: 'alert', color: 'danger', 'aria-label': 'Error' },
};

interface Props {
  level: keyof typeof LEVELS;
  fix?: [text: string, apply: () => void];
  children: ReactNode;
}

function Check({ level, fix, children }: Props): ReactElement {
  return (
    <li>
      <EuiIcon {...LEVELS[level]} />
      <span className="dwGrow">{children}</span>
      {fix && (
        <EuiButtonEmpty size="xs" flush="right" onClick={fix[1]}>
          {fix[0]}
        </EuiButtonEmpty>
      )}
    </li>
  );
}

export function Checks(): ReactElement {
  const { draft, config, review, problems, settling, runnable, set } = useForm();
  const { update } = useUrlState();
  const visit = (field: string): Props['fix'] => ['Change', () => update({ step: stepOf({ field }) })];
  const fixOf = ({ field, cause, interval_ms, delay_ms }: Advice): Props['fix'] => {
    if (interval_ms !== undefined)
      return [`Use ${formatLength(interval_ms)}`, () => set('interval_ms', interval_ms)];
    if (delay_ms !== undefined) return [`Use ${formatLength(delay_ms)}`, () => set('delay_ms', delay_ms)];
    return cause === 'delay' ? undefined : visit(field);
  };
  const checking = review.pending || settling;
  const found = runnable && !checking && !review.error ? review.value : undefined;
  const advice = (found?.advice ?? []).filter(({ cause }) => cause !== 'delay' || draft.start.realTime);
  const lostRules = countRules(draft.config) - countRules(config);
  const warnings = [
    ...(found?.warnings ?? []),
    ...(found?.capacity?.warning ? [found.capacity.warning] : []),
    ...(lostRules > 0
      ? [`${formatCount(lostRules, 'rule')} about a feature or field that you removed will go too.`]
      : []),
  ];
  const faults = problems.filter(({ field }) => field !== 'name' && field !== 'description');
  return (
    <Section title="Checks">
      {review.error && (
        <Failure title="Could not check the detector" error={review.error} retry={review.retry} />
      )}
      <ul className="dwChecks" aria-live="polite">
        {faults.map(({ field, problem }) => (
          <Check key={field} level="fault" fix={visit(field)}>
            {field ? `${field}: ${problem}` : problem}
          </Check>
        ))}
        {checking && (
          <li aria-busy>
            <EuiLoadingSpinner /> Checking the settings against your data…
          </li>
        )}
        {found && <Check level="fine">The settings are valid, and OpenSearch can run them.</Check>}
        {found && found.advice.every(({ cause }) => cause === 'delay') && (
          <Check level="fine">There is enough data to learn from.</Check>
        )}
        {advice.map((each) => (
          <Check key={each.field} level="advice" fix={fixOf(each)}>
            {each.message}
          </Check>
        ))}
        {warnings.map((warning) => (
          <Check key={warning} level="advice">
            {warning}
          </Check>
        ))}
        {config.source.indices.length === 0 && faults.length === 0 && (
          <Check level="fine">The settings are valid. There is no index to check them against.</Check>
        )}
      </ul>
    </Section>
  );
}
