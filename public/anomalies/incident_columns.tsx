import { EuiBadge, type EuiBasicTableColumn } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { CATEGORY_FIELD } from '../../common/analysis';
import type { Incident } from '../../common/app/replies';
import { formatEnd, formatLength, formatTime, formatValue } from '../app/format';
import { SeverityLabel } from '../components/severity';
import { causeName, formatMeasure, labelsOf, sentenceOf } from './wording';

const SHOWN_CAUSES = 3;

export interface ColumnOptions {
  /** Names each row's detector. */
  acrossDetectors?: boolean;
  /** Leaves out the figures that the sentence and the severity already give. */
  brief?: boolean;
  onOpen(incident: Incident): void;
}

function Story({ incident, acrossDetectors, onOpen }: ColumnOptions & { incident: Incident }): ReactElement {
  const { peak, category, detector } = incident;
  const { causes = [] } = peak.record;
  const context = [
    ...(acrossDetectors ? [detector.name] : []),
    ...labelsOf(incident)
      .filter(({ name }) => name !== CATEGORY_FIELD)
      .map(({ name, value }) => `${name}: ${formatValue(value)}`),
  ];
  const named = causes.slice(0, SHOWN_CAUSES).map(({ entity }) => causeName(incident, entity));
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
            onOpen(incident);
          }}
        >
          {sentenceOf(incident)}
        </button>{' '}
        {peak.is_interim && <EuiBadge color="hollow">Interim</EuiBadge>}
        {peak.late_documents !== undefined && <EuiBadge color="hollow">Late data</EuiBadge>}
      </span>
      {context.length > 0 && <span className="dwNote dwClip">{context.join(' · ')}</span>}
      {category && <span className="dwNote dwCode dwClip">{category.examples[0] ?? category.template}</span>}
    </span>
  );
}

function figure(
  name: string,
  width: number,
  text: (incident: Incident) => string,
): EuiBasicTableColumn<Incident> {
  return {
    field: name,
    name,
    align: 'right',
    width: `${width}px`,
    render: (_: unknown, row: Incident) => text(row),
  };
}

/** The sortable columns have the names of the server's orders as their fields. */
export function incidentColumns(options: ColumnOptions): Array<EuiBasicTableColumn<Incident>> {
  return [
    {
      field: 'severity',
      name: 'Severity',
      width: '108px',
      sortable: true,
      render: (_: unknown, { peak }: Incident) => <SeverityLabel score={peak.record.score} />,
    },
    {
      field: 'time',
      name: 'Time',
      width: '144px',
      sortable: true,
      render: (_: unknown, { start, end }: Incident) => (
        <span className="dwLines">
          <span>{formatTime(start)}</span>
          <span className="dwNote">
            {formatLength(end - start)}, to {formatEnd(start, end)}
          </span>
        </span>
      ),
    },
    { name: 'What happened', render: (incident: Incident) => <Story incident={incident} {...options} /> },
    ...(options.brief
      ? []
      : [
          figure('Actual', 84, (row) => formatMeasure(row, row.peak.record.actual)),
          figure('Typical', 84, (row) => formatMeasure(row, row.peak.record.typical)),
          figure('Grade', 60, ({ grade }) => grade.toFixed(2)),
          figure('Confidence', 84, ({ peak }) => peak.confidence.toFixed(2)),
        ]),
  ];
}
