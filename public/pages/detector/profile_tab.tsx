import { EuiInMemoryTable, type EuiBasicTableColumn } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { DetectorStatus } from '../../../common/app/detectors';
import { statusOf } from '../../../common/app/status';
import type { Profile } from '../../../common/profile';
import type { ModelStats, ModelSummary, Run } from '../../../common/run';
import { formatCount } from '../../../common/wording';
import { readableEntity } from '../../anomalies/wording';
import {
  formatBytes,
  formatEntity,
  formatLength,
  formatNumber,
  formatSpan,
  formatTime,
} from '../../app/format';
import { Facts, optional, type Fact } from '../../components/facts';
import { Card, Section } from '../../components/page';
import { Empty } from '../../components/states';
import { StatusLabel } from '../../components/status';
import { Diagnosis } from './diagnosis';

const MEMORY = { ok: 'Within its limit', soft_limit: 'Near its limit', hard_limit: 'At its limit' };

const ifAny = (count: number): string | undefined => (count > 0 ? formatNumber(count) : undefined);
const byWhom = (time: number, user?: string): string => `${formatTime(time)}${user ? ` by ${user}` : ''}`;

function runFacts(profile: Profile, run: Run): Fact[] {
  return [
    ['State', <StatusLabel status={statusOf(profile)} />],
    ['Error', profile.error ?? 'None'],
    ['Started', byWhom(run.started_at, run.started_by)],
    ['Ended', optional(run.ended_at, (time) => byWhom(time, run.stopped_by))],
    ['Read up to', optional(run.cursor, formatTime)],
    ['Lag', optional(profile.lag_ms, (lag) => (lag > 0 ? formatLength(lag) : 'None'))],
    [
      'Last round',
      optional(
        run.timing.last_round,
        ({ time, took_ms }) => `${formatTime(time)}, took ${formatLength(took_ms)}`,
      ),
    ],
    ['Last checkpoint', optional(run.checkpoint_time, formatTime)],
    ['Instance', profile.instance],
  ];
}

function modelFacts(model: ModelStats): Fact[] {
  return [
    ['Models', `${formatNumber(model.model_count)}, with ${formatNumber(model.active_models)} in memory`],
    ['Entities', ifAny(Math.max(model.by_field_count, model.over_field_count, model.partition_field_count))],
    ['Entities left out', ifAny(model.entities_left_out) ?? 'None'],
    ['Memory', `${formatBytes(model.bytes)}, with a peak of ${formatBytes(model.peak_bytes)}`],
    ['Memory status', MEMORY[model.memory_status]],
    ['Updates', formatNumber(model.updates)],
    [
      'Message kinds',
      optional(model.categorizer, ({ total_category_count: count, categorization_status: status }) =>
        status === 'ok' ? formatNumber(count) : `${formatNumber(count)}: the messages fall into kinds poorly`,
      ),
    ],
  ];
}

function dataFacts({ counts, timing }: Run): Fact[] {
  const { earliest_record_timestamp: first, latest_record_timestamp: last } = counts;
  return [
    ['Documents', formatNumber(counts.processed_record_count)],
    ['Their times', first === undefined || last === undefined ? undefined : formatSpan(first, last)],
    [
      'Intervals',
      `${formatNumber(counts.bucket_count)}, with ${formatNumber(counts.empty_bucket_count)} empty`,
    ],
    ['Missing fields', ifAny(counts.missing_field_count)],
    ['Unreadable times', ifAny(counts.invalid_date_count)],
    ['Out of order', ifAny(counts.out_of_order_timestamp_count)],
    ['Searches', `${formatNumber(timing.search_count)}, taking ${formatLength(timing.search_ms)}`],
    ['Scoring and writing', formatLength(timing.processing_ms)],
  ];
}

function lateFacts({ late }: Profile, delayMs: number): Fact[] {
  const found = late && late.documents > 0 ? late : undefined;
  return [
    [
      'Late documents',
      found
        ? `${formatNumber(found.documents)} in ${formatCount(found.intervals, 'interval')}`
        : 'None found',
    ],
    ['Between', optional(found, ({ from, to }) => formatSpan(from, to))],
    ['Window delay', formatLength(delayMs)],
    ['Delay that catches them', optional(found?.suggested_delay_ms, formatLength)],
    ['Last checked', optional(late?.checked_at, formatTime)],
  ];
}

const MODEL_COLUMNS: Array<EuiBasicTableColumn<ModelSummary>> = [
  {
    name: 'Entity',
    render: ({ entity = [] }: ModelSummary) => formatEntity(readableEntity({ entity })) || 'All data',
  },
  { field: 'updates', name: 'Updates', align: 'right', width: '120px', sortable: true, render: formatNumber },
  { field: 'bytes', name: 'Memory', align: 'right', width: '120px', sortable: true, render: formatBytes },
];

export function ProfileTab({ detector, profile }: DetectorStatus): ReactElement {
  const { run, model, warnings } = profile;
  if (!run) {
    return (
      <Card>
        <Empty icon="inspect" title="Nothing to profile yet">
          State, models, memory and lag show here once real time has been started.
        </Empty>
      </Card>
    );
  }
  const parts: Array<[string, Fact[]]> = [
    ['Run', runFacts(profile, run)],
    ['Models and memory', model ? modelFacts(model) : [['Models', 'None yet']]],
    ['Data read', dataFacts(run)],
    ['Late data', lateFacts(profile, detector.delay_ms)],
  ];
  return (
    <>
      <Diagnosis profile={profile} />
      <div className="dwColumns">
        {parts.map(([title, facts]) => (
          <Section key={title} title={title}>
            <Facts facts={facts} />
          </Section>
        ))}
      </div>
      {warnings.length > 0 && (
        <Section title="Warnings">
          <Facts facts={warnings.map(({ time, message }) => [formatTime(time), message])} />
        </Section>
      )}
      {model && model.models.length > 1 && (
        <Section
          title="Models in memory"
          note={
            model.models.length < model.active_models &&
            `${model.models.length} of ${formatNumber(model.active_models)}`
          }
        >
          <EuiInMemoryTable<ModelSummary>
            className="dwTable"
            tableCaption="Models in memory"
            compressed
            responsive={false}
            items={model.models}
            columns={MODEL_COLUMNS}
            sorting
            pagination={model.models.length > 10 && { hidePerPageOptions: true }}
          />
        </Section>
      )}
    </>
  );
}
