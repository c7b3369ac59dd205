import { EuiButtonEmpty, EuiCallOut, EuiFilePicker } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import useSWR from 'swr';
import type { Imported, Inspection } from '../../../common/app/import';
import type { Answer } from '../../../common/app/wizard';
import { fileOptionsSchema } from '../../../common/file_options';
import { LIMITS } from '../../../common/limits';
import { check } from '../../../common/validation';
import { useSend, type ApiError } from '../../app/api';
import { formatBytes } from '../../app/format';
import { searchOf } from '../../app/url_state';
import { useDebounced } from '../../components/debounced';
import { Card, Page, Section } from '../../components/page';
import { Failure, Loaded } from '../../components/states';
import { Destination } from './destination';
import { ImportedIndex } from './imported';
import { inLabels, ReadingOptions, type Options } from './reading_options';
import { Understood } from './understood';

const LIMIT = formatBytes(LIMITS.dataBodyBytes);

function Reading({
  file,
  chosenAt,
  onClear,
  onImported,
}: {
  file: File;
  chosenAt: number;
  onClear(): void;
  onImported(imported: Imported): void;
}): ReactElement {
  const send = useSend();
  const [options, setOptions] = useState<Options>({});
  const [busy, setBusy] = useState(false);
  const wanted = searchOf(options);
  const search = useDebounced(wanted, 400);
  const [invalid] = check(fileOptionsSchema, Object.fromEntries(new URLSearchParams(search))).problems;
  const reply = useSWR<Answer<Inspection>, ApiError>(
    ['inspection', chosenAt, search],
    async () =>
      invalid
        ? { problem: { ...invalid, problem: `\`${invalid.field}\` ${invalid.problem}` } }
        : send('POST', `/import${search}`, file),
    {
      keepPreviousData: true,
      revalidateOnFocus: false,
      revalidateOnReconnect: false,
      revalidateIfStale: false,
      shouldRetryOnError: false,
    },
  );
  const { value, problem } = reply.data ?? {};
  const current = wanted === search && !reply.isLoading && !reply.error;
  const another = (
    <EuiButtonEmpty size="xs" flush="right" isDisabled={busy} onClick={onClear}>
      Choose another file
    </EuiButtonEmpty>
  );
  return (
    <div className="dwImport">
      <div className="dwStack">
        <Section title={file.name} note={formatBytes(file.size)} actions={another}>
          <Loaded reply={reply} what="the file" height={300}>
            {(answer) =>
              answer.value ? (
                <Understood {...answer.value} />
              ) : (
                <EuiCallOut
                  size="s"
                  color="warning"
                  iconType="alert"
                  role="alert"
                  className="dwCallOut"
                  title="The file cannot be read as it is"
                >
                  {inLabels(
                    answer.problem.field === 'file' ? `it ${answer.problem.problem}` : answer.problem.problem,
                  )}
                </EuiCallOut>
              )
            }
          </Loaded>
        </Section>
        <Destination
          file={file}
          search={search}
          rows={current ? value?.rows : undefined}
          busy={busy}
          setBusy={setBusy}
          onImported={onImported}
        />
      </div>
      <ReadingOptions
        options={options}
        needed={problem?.field}
        disabled={busy}
        dates={(value?.columns ?? []).filter(({ type }) => type === 'date').map(({ name }) => name)}
        onChange={setOptions}
      />
    </div>
  );
}

export function ImportPage(): ReactElement {
  const [chosen, choose] = useState<{ file: File; chosenAt: number }>();
  const [imported, setImported] = useState<Imported>();
  const oversized = chosen !== undefined && chosen.file.size > LIMITS.dataBodyBytes;
  return (
    <Page
      title="Import a file"
      description="Put a CSV, JSON, Excel or log file into a new index, then go on to find its anomalies."
    >
      {imported && !chosen && <ImportedIndex {...imported} />}
      {chosen && !oversized ? (
        <Reading
          key={chosen.chosenAt}
          {...chosen}
          onClear={() => choose(undefined)}
          onImported={(done) => (setImported(done), choose(undefined))}
        />
      ) : (
        <Card>
          <div className="dwFields dwDrop">
            <EuiFilePicker
              fullWidth
              aria-label="File"
              initialPromptText="Drop a file here, or click to choose one"
              onChange={(files) => choose(files?.[0] && { file: files[0], chosenAt: Date.now() })}
            />
            {oversized && (
              <Failure
                title="The file is too large"
                error={
                  new Error(
                    `It has ${formatBytes(chosen.file.size)}, and the limit is ${LIMIT}. Split it, or index it with a shipper.`,
                  )
                }
              />
            )}
            <p className="dwNote">
              Up to {LIMIT} once unpacked, with a time in every row. You see what was understood before
              anything is written.
            </p>
          </div>
        </Card>
      )}
    </Page>
  );
}
