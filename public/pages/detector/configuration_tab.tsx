import { EuiBasicTable, EuiButtonEmpty, type EuiBasicTableColumn } from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';
import { CATEGORY_FIELD, type Analysis, type Feature } from '../../../common/analysis';
import type { DetectorStatus } from '../../../common/app/detectors';
import type { Detector } from '../../../common/detector';
import { unitOf } from '../../../common/feature_unit';
import { callOf } from '../../../common/feature_wording';
import { unitText } from '../../../common/units';
import { capitalized, formatCount } from '../../../common/wording';
import { formatBytes, formatLength, formatTime } from '../../app/format';
import { detectorPath, PATHS } from '../../app/paths';
import { searchOf } from '../../app/url_state';
import { Facts, optional, type Fact } from '../../components/facts';
import { Link, useLink } from '../../components/link';
import { Section } from '../../components/page';

export const DIRECTIONS = { both: 'Rises and drops', up: 'Rises only', down: 'Drops only' };
const IMPUTATIONS = {
  zero: 'Filled with zero',
  previous: 'Filled with the previous value',
  fixed: 'Filled with a fixed value',
};

const json = (value: object): ReactNode => (
  <span className="dwCode">{JSON.stringify(value, undefined, 1)}</span>
);
const list = (items: string[]): string | undefined => items.join(', ') || undefined;

function splitsOf({ partition, by, over }: Analysis): string {
  const parts = [
    partition.length > 0 && `per ${partition.join(', ')}`,
    by && `by ${by === CATEGORY_FIELD ? 'kind of message' : by}`,
    over && `over ${over}`,
  ];
  return parts.filter(Boolean).join(', ') || 'None';
}

type Row = Feature & { analysis: Analysis };

const COLUMNS: Array<EuiBasicTableColumn<Row>> = [
  { name: 'Name', render: ({ name, enabled }: Row) => (enabled ? name : `${name} (off)`) },
  {
    name: 'Measures',
    width: '36%',
    render: (row: Row) =>
      row.aggregation ? json(row.aggregation) : <span className="dwCode">{callOf(row.function, row)}</span>,
  },
  { name: 'Unit', render: (row: Row) => optional(unitOf(row), unitText) ?? 'None' },
  { name: 'Split', render: ({ analysis }: Row) => splitsOf(analysis) },
  { name: 'Reports', render: ({ direction }: Row) => DIRECTIONS[direction] },
];

function dataFacts({
  source,
  interval_ms,
  delay_ms,
  frequency_ms,
  influencers,
  categorization,
}: Detector): Fact[] {
  return [
    ['Indices', list(source.indices) ?? 'None: documents are posted'],
    ['Time field', source.time_field],
    ['Filter', optional(source.query, json) ?? 'None'],
    ['Script fields', list(Object.keys({ ...source.script_fields, ...source.runtime_fields }))],
    ['Aggregations', optional(source.aggregations, json)],
    ['Message field', categorization?.field],
    ['Influencers', list(influencers)],
    ['Interval', formatLength(interval_ms)],
    ['Window delay', formatLength(delay_ms)],
    ['Runs every', optional(frequency_ms, formatLength)],
  ];
}

function modelFacts({ id, model, analyses }: Detector): Fact[] {
  const rules = analyses.flatMap((analysis) => analysis.rules).length;
  return [
    ['Sensitivity', capitalized(model.sensitivity)],
    ['Shingle size', formatCount(model.shingle_size, 'interval')],
    ['Warm-up', formatCount(model.warm_up, 'interval')],
    ['Trains on', optional(model.history, (count) => formatCount(count, 'stored interval'))],
    ['Time zone', model.time_zone],
    ['Empty intervals', optional(model.imputation, (method) => IMPUTATIONS[method])],
    ['Memory limit', optional(model.memory_limit, formatBytes)],
    [
      'Rules',
      <Link to={PATHS.settings + searchOf({ tab: 'rules', detector: id })}>
        {rules > 0 ? formatCount(rules, 'rule') : 'Add a rule'}
      </Link>,
    ],
  ];
}

function recordFacts({ id, dialect, groups, owner, results, created_at, updated_at }: Detector): Fact[] {
  return [
    ['Id', <span className="dwCode">{id}</span>],
    [
      'API',
      <span className="dwCode">
        {dialect.name === 'ml' ? '_ml/anomaly_detectors' : '_plugins/_anomaly_detection'}
      </span>,
    ],
    ['Groups', list(groups)],
    ['Owner', owner?.name],
    ['Result index', results.index],
    ['Result pipeline', results.pipeline],
    ['Normal results of the past', results.pack ? 'Packed' : undefined],
    ['Results kept for', optional(results.retention_days, (days) => formatCount(days, 'day'))],
    ['Created', formatTime(created_at)],
    ['Last changed', formatTime(updated_at)],
  ];
}

export function ConfigurationTab({ detector, right }: DetectorStatus): ReactElement {
  const edit = (
    <EuiButtonEmpty size="xs" iconType="pencil" {...useLink()(`${detectorPath(detector.id)}/edit`)}>
      Edit
    </EuiButtonEmpty>
  );
  const rows = detector.analyses.flatMap((analysis) =>
    analysis.features.map((feature) => ({ ...feature, analysis })),
  );
  return (
    <>
      <Section title="Features" actions={right !== 'read' && edit}>
        <EuiBasicTable<Row>
          className="dwTable"
          tableCaption="Features"
          responsive={false}
          items={rows}
          columns={COLUMNS}
          noItemsMessage="The detector needs a feature before it can start."
        />
      </Section>
      <div className="dwColumns">
        <Section title="Data">
          <Facts facts={dataFacts(detector)} />
        </Section>
        <Section title="Model">
          <Facts facts={modelFacts(detector)} />
        </Section>
      </div>
      <Section title="Details">
        <Facts facts={recordFacts(detector)} />
      </Section>
    </>
  );
}
