import { EuiButton, EuiFormRow, EuiTextArea } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Answer } from '../../../../common/app/wizard';
import type { DetectorConfig } from '../../../../common/detector';
import { messageOf } from '../../../../common/errors';
import { useSend } from '../../../app/api';
import { Section } from '../../../components/page';
import { draftOf } from '../draft/draft';
import { useForm } from '../form';
import { parseJson, sentenceOf } from './fields';

/** A request line, as the consoles of both products put above a body. */
const REQUEST_LINE = /^\s*(?:PUT|POST)\s+(\S+)\s*\n/;

export function PasteEditor(): ReactElement {
  const { draft, store } = useForm();
  const { pasted: text = '' } = draft;
  const send = useSend();
  const [state, setState] = useState<{ busy?: boolean; problem?: string }>({});
  const read = async (): Promise<void> => {
    setState({ busy: true });
    try {
      const json = parseJson(text.replace(REQUEST_LINE, ''));
      const name = /anomaly_detectors\/([\w.-]+)/.exec(REQUEST_LINE.exec(text)?.[1] ?? '')?.[1];
      const { value, problem } = await send<Answer<DetectorConfig>>('POST', '/wizard/from_json', { json });
      if (value) return store({ ...draftOf({ ...value, name: name ?? value.name }), pasted: text });
      setState({ problem: problem.field ? `${problem.field}: ${problem.problem}` : problem.problem });
    } catch (error) {
      setState({ problem: sentenceOf('The text', messageOf(error)) });
    }
  };
  return (
    <Section title="Paste JSON">
      <div className="dwFields">
        <EuiFormRow
          fullWidth
          display="rowCompressed"
          label="A detector or a job"
          helpText="An OpenSearch detector, or an Elastic job with its datafeed. It fills in this form; nothing is saved yet."
          isInvalid={state.problem !== undefined}
          error={state.problem}
        >
          <EuiTextArea
            compressed
            fullWidth
            className="dwCodeInput"
            spellCheck={false}
            rows={14}
            isInvalid={state.problem !== undefined}
            value={text}
            onChange={({ target }) => store({ ...draft, pasted: target.value })}
          />
        </EuiFormRow>
        <div>
          <EuiButton size="s" fill isLoading={state.busy} isDisabled={text.trim() === ''} onClick={read}>
            Fill in the form
          </EuiButton>
        </div>
      </div>
    </Section>
  );
}
