import { EuiButton, EuiCopy, EuiTextArea } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Answer } from '../../common/app/wizard';
import type { DetectorConfig, DialectName } from '../../common/detector';
import { useApi } from '../app/api';
import { download } from '../app/download';
import { Toggle } from '../components/choice';
import { Dialog } from '../components/dialog';
import { Empty, Loaded } from '../components/states';

const DIALECTS = [
  ['detectors', 'OpenSearch detector'],
  ['ml', 'Elastic job'],
] as const;

interface Props {
  config: DetectorConfig;
  /** The one to show first. */
  dialect?: DialectName;
  onClose(): void;
}

export function ExportDialog({ config, dialect: own, onClose }: Props): ReactElement {
  const reply = useApi<Answer<Partial<Record<DialectName, object>>>>('/wizard/to_json', { body: config });
  const { value, problem } = reply.data ?? {};
  const [chosen, choose] = useState(own);
  const dialect = chosen ?? (value && !value.detectors ? 'ml' : 'detectors');
  const text = value?.[dialect] && JSON.stringify(value[dialect], undefined, 2);
  const request =
    dialect === 'ml'
      ? `PUT _ml/anomaly_detectors/${config.name.toLowerCase()}`
      : 'POST _plugins/_anomaly_detection/detectors';
  const buttons = (
    <>
      <EuiCopy textToCopy={text ?? ''}>
        {(copy) => (
          <EuiButton size="s" iconType="copy" isDisabled={!text} onClick={copy}>
            Copy
          </EuiButton>
        )}
      </EuiCopy>
      <EuiButton
        size="s"
        fill
        iconType="download"
        isDisabled={!text}
        onClick={() => download(`${config.name}.json`, 'application/json', `${text}\n`)}
      >
        Download
      </EuiButton>
    </>
  );
  return (
    <Dialog title="Export JSON" buttons={buttons} onClose={onClose}>
      <div className="dwRow">
        <Toggle<DialectName> label="API" options={DIALECTS} value={dialect} onChange={choose} />
        <span className="dwGrow dwClip dwCode dwNote">{text && request}</span>
      </div>
      <Loaded reply={reply} what="the JSON" height={340}>
        {() =>
          text ? (
            <EuiTextArea
              readOnly
              fullWidth
              className="dwCodeInput"
              aria-label="JSON"
              rows={18}
              value={text}
            />
          ) : (
            <Empty icon="editorCodeBlock" title="This API cannot express the detector">
              {problem?.problem ??
                'It has no populations, rare values, log messages or several analyses. Export an Elastic job instead.'}
            </Empty>
          )
        }
      </Loaded>
    </Dialog>
  );
}
