import {
  EuiButton,
  EuiFieldText,
  EuiFormRow,
  EuiModalBody,
  EuiModalFooter,
  EuiModalHeader,
  EuiModalHeaderTitle,
  EuiSelect,
} from '@elastic/eui';
import React, { type ReactElement, useState } from 'react';
import useSWR from 'swr';
import type { Http } from '../../../public/host';
import { AGGREGATIONS, type Metric, type MetricFields } from '../../metric';
import { reasonOf } from '../http';

export function MetricForm({ http, onSave }: { http: Http; onSave(metric: Metric): void }): ReactElement {
  const [index, setIndex] = useState('');
  const [chosen, setChosen] = useState<Partial<Metric>>({});
  const { data, error, isLoading } = useSWR(
    index || null,
    (name: string) => http.fetch<MetricFields>('/api/board/fields', { query: { index: name } }),
    { shouldRetryOnError: false },
  );
  const { dates = [], numbers = [] } = data ?? {};
  const aggregation = chosen.aggregation ?? 'count';
  const timeField = dates.find((name) => name === chosen.timeField) ?? dates[0];
  const field =
    aggregation === 'count' ? undefined : (numbers.find((name) => name === chosen.field) ?? numbers[0]);
  const problem = error ? reasonOf(error) : data && !timeField && 'No index of this name has a date field.';

  const select = (
    label: string,
    key: keyof Metric,
    value: string | undefined,
    options: string[][],
  ): ReactElement => (
    <EuiFormRow label={label}>
      <EuiSelect
        value={value ?? ''}
        disabled={options.length === 0}
        options={options.map(([option, text = option]) => ({ value: option, text }))}
        onChange={({ target }) => setChosen({ ...chosen, [key]: target.value })}
      />
    </EuiFormRow>
  );
  return (
    <>
      <EuiModalHeader>
        <EuiModalHeaderTitle>Metric chart</EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <EuiFormRow
          label="Index"
          helpText="A name, or a pattern such as logs-*"
          isInvalid={Boolean(problem)}
          error={problem}
        >
          <EuiFieldText
            autoFocus
            isLoading={isLoading}
            value={index}
            onChange={({ target }) => setIndex(target.value.trim())}
          />
        </EuiFormRow>
        {select(
          'Time field',
          'timeField',
          timeField,
          dates.map((name) => [name]),
        )}
        {select('Aggregation', 'aggregation', aggregation, Object.entries(AGGREGATIONS))}
        {aggregation !== 'count' &&
          select(
            'Number field',
            'field',
            field,
            numbers.map((name) => [name]),
          )}
      </EuiModalBody>
      <EuiModalFooter>
        <EuiButton
          fill
          isDisabled={!timeField || (aggregation !== 'count' && !field)}
          onClick={() => onSave({ index, timeField, aggregation, field })}
        >
          Add to board
        </EuiButton>
      </EuiModalFooter>
    </>
  );
}
