import { EuiIcon } from '@elastic/eui';
import moment from 'moment-timezone';
import React, { type ReactElement } from 'react';
import type { ImportColumn, Inspection } from '../../../common/app/import';
import { capitalized } from '../../../common/wording';
import { formatNumber, formatOffset } from '../../app/format';
import { Facts } from '../../components/facts';
import { inLabels } from './reading_options';

const FORMATS = { csv: 'CSV', ndjson: 'NDJSON', log: 'Log lines' };

const kindText = (kind: string): string => capitalized(kind.replace(/^an? /, ''));

function cellText({ type }: ImportColumn, value: unknown): string {
  const values = [value ?? []].flat();
  return values
    .map((each) => (type === 'date' ? moment(Number(each)).format('YYYY-MM-DD HH:mm:ss') : String(each)))
    .join(', ');
}

export function Understood({
  format,
  kind,
  rows,
  columns,
  time_field,
  head,
  notes,
}: Inspection): ReactElement {
  return (
    <div className="dwFields">
      <Facts
        as="figures"
        facts={[
          ['Format', kind ? kindText(kind) : FORMATS[format]],
          ['Rows', formatNumber(rows)],
          ['Columns', columns.length],
          ['Time column', time_field],
        ]}
      />
      <div className="dwHead" role="group" aria-label="First rows" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map(({ name, field, type, unit }) => (
                <th key={field} scope="col">
                  {field}
                  <span className="dwNote">
                    {type === 'date'
                      ? `date, in ${formatOffset(Number(head[0]?.[columns.findIndex((each) => each.name === time_field)] ?? 0))}`
                      : type}
                    {unit && `, in ${unit}`}
                    {field !== name && `, was ${name}`}
                  </span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {head.map((row, line) => (
              <tr key={line}>
                {columns.map((column, index) => (
                  <td key={column.field}>{cellText(column, row[index])}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {notes.length > 0 && (
        <ul className="dwChecks" aria-label="Notes">
          {notes.map(({ text }) => (
            <li key={text}>
              <EuiIcon type="iInCircle" color="subdued" />
              {inLabels(text)}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
