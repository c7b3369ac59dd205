import { EuiBadge, type EuiBasicTableColumn } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { namesMessage } from '../../common/anomaly';
import type { ListedAnomaly } from '../../common/app/replies';
import { SeverityLabel } from '../components/severity';
import { When } from '../components/when';
import { causeName, formatMeasure, labelsOf, labelTexts, leadOf, sentenceOf } from './wording';

const SHOWN_CAUSES = 3;

export interface ColumnOptions {
  /** Names each row's detector. */
  acrossDetectors?: boolean;
  /** Names the influencers too. They are of one interval, so only a view that goes by them shows them. */
  influencers?: boolean;
  /** Leaves out the figures that the sentence and the severity already give. */
  brief?: boolean;
  onOpen(anomaly: ListedAnomaly): void;
}

function Story({
  anomaly,
  acrossDetectors,
  influencers,
  onOpen,
}: ColumnOptions & { anomaly: ListedAnomaly }): ReactElement {
  const { peak, category, detector } = anomaly;
  const { causes = [] } = peak.record;
  const sentence = sentenceOf(anomaly);
  const context = [
    ...(acrossDetectors ? [detector.name] : []),
    ...labelTexts(influencers ? labelsOf(anomaly) : anomaly.entity),
  ];
  const named = causes.slice(0, SHOWN_CAUSES).map(({ entity }) => causeName(anomaly, entity));
  const more = causes.length - named.length;
  if (named.length > 0) context.push(`mostly ${named.join(', ')}${more > 0 ? ` and ${more} more` : ''}`);
  return (
    <span className="dwLines">
      <span>
        <button
          type="button"
          className="dwPlainButton dwSentence"
          onClick={(event) => {
            event.stopPropagation();
            onOpen(anomaly);
          }}
        >
          {sentence}
        </button>{' '}
        {peak.is_interim && <EuiBadge color="hollow">Interim</EuiBadge>}
        {peak.late_documents !== undefined && <EuiBadge color="hollow">Late data</EuiBadge>}
      </span>
      {context.length > 0 && <span className="dwNote dwClip">{context.join(' · ')}</span>}
      {category && !namesMessage(sentence) && (
        <span className="dwNote dwCode dwClip">{category.template}</span>
      )}
    </span>
  );
}

function figure(
  name: string,
  width: number,
  text: (anomaly: ListedAnomaly) => string,
): EuiBasicTableColumn<ListedAnomaly> {
  return {
    field: name,
    name,
    align: 'right',
    width: `${width}px`,
    render: (_: unknown, row: ListedAnomaly) => text(row),
  };
}

/** The sortable columns have the names of the server's orders as their fields. */
export function anomalyColumns(options: ColumnOptions): Array<EuiBasicTableColumn<ListedAnomaly>> {
  return [
    {
      field: 'severity',
      name: 'Severity',
      width: '108px',
      sortable: true,
      render: (_: unknown, { peak }: ListedAnomaly) => <SeverityLabel score={peak.record.score} />,
    },
    {
      field: 'time',
      name: 'Time',
      width: '188px',
      sortable: true,
      render: (_: unknown, { start, end, state, peak }: ListedAnomaly) => (
        <When {...{ start, end, state }} intervalMs={peak.data_end_time - peak.data_start_time} />
      ),
    },
    { name: 'What happened', render: (anomaly: ListedAnomaly) => <Story anomaly={anomaly} {...options} /> },
    ...(options.brief
      ? []
      : [
          figure('Actual', 96, (row) => formatMeasure(row, leadOf(row).record.actual)),
          figure('Typical', 96, (row) => formatMeasure(row, leadOf(row).record.typical)),
        ]),
  ];
}
