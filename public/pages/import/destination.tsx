import { EuiButton, EuiFieldText, EuiFormRow, EuiProgress } from '@elastic/eui';
import React, { useEffect, useRef, useState, type ReactElement } from 'react';
import { indexNameProblem, type Imported, type ImportTarget } from '../../../common/app/import';
import type { Answer } from '../../../common/app/wizard';
import { SECOND } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import { slugOf } from '../../../common/names';
import { formatCount } from '../../../common/wording';
import { ApiError, useApi, useSend } from '../../app/api';
import { formatNumber } from '../../app/format';
import { useServices } from '../../app/services';
import { useDebounced } from '../../components/debounced';
import { Section } from '../../components/page';
import { Failure } from '../../components/states';

/** No reply, or a proxy that gave up waiting. */
const CUT_OFF = [0, 502, 504];

interface Props {
  file: File;
  /** The reading options, as a query string. */
  search: string;
  /** Known once the file is understood. */
  rows?: number;
  busy: boolean;
  setBusy(busy: boolean): void;
  onImported(imported: Imported): void;
}

export function Destination({ file, search, rows, busy, setBusy, onImported }: Props): ReactElement {
  const send = useSend();
  const { toasts } = useServices().core.notifications;
  const [index, setIndex] = useState(() => slugOf(file.name.replace(/\.\w+$/, ''), 100) || 'imported');
  const [error, setError] = useState<Error>();
  const shown = useRef(true);
  useEffect(() => () => void (shown.current = false), []);
  const settled = useDebounced(index);
  const target = useApi<Answer<ImportTarget>>(indexNameProblem(settled) ? undefined : `/import/${settled}`, {
    refreshMs: busy ? SECOND : 0,
  });
  const known = settled === index && !target.isLoading ? target.data : undefined;
  const taken =
    known?.value?.exists && !busy ? 'is taken; an import never writes to an existing index' : undefined;
  const problem = indexNameProblem(index) ?? known?.problem?.problem ?? taken;
  const written = known?.value?.documents ?? 0;

  const start = async (): Promise<void> => {
    setBusy(true);
    setError(undefined);
    try {
      const imported = await send<Imported>('POST', `/import/${index}${search}`, file);
      if (shown.current) onImported(imported);
      else toasts.addSuccess(`Imported ${formatCount(imported.documents, 'document')} into ${index}`);
    } catch (failure) {
      const cutOff = failure instanceof ApiError && CUT_OFF.includes(failure.status);
      const begun = (await target.mutate())?.value?.exists;
      setError(
        new Error(
          cutOff && begun
            ? `The connection ended, but the server may still be filling ${index}. Check its document count before you use it.`
            : messageOf(failure),
        ),
      );
      setBusy(false);
    }
  };
  return (
    <Section title="Where to put it">
      <div className="dwFields">
        <div className="dwDestination">
          <EuiFormRow
            fullWidth
            display="rowCompressed"
            label="New index"
            isInvalid={problem !== undefined}
            error={problem && `The name ${problem}.`}
          >
            <EuiFieldText
              compressed
              fullWidth
              readOnly={busy}
              isInvalid={problem !== undefined}
              value={index}
              onChange={({ target: { value } }) => setIndex(value)}
            />
          </EuiFormRow>
          <EuiButton
            size="s"
            fill
            isLoading={busy}
            isDisabled={rows === undefined || problem !== undefined}
            onClick={start}
          >
            Import and continue
          </EuiButton>
        </div>
        {busy && rows !== undefined && (
          <div role="status">
            <EuiProgress size="s" color="primary" aria-label="Import" value={written} max={rows} />
            <span className="dwNote">
              {formatNumber(written)} of {formatCount(rows, 'row')} written
            </span>
          </div>
        )}
        {error && <Failure title="Could not import the file" error={error} />}
      </div>
    </Section>
  );
}
