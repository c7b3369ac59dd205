import { EuiButtonIcon, EuiCopy, EuiButtonEmpty } from '@elastic/eui';
import moment from 'moment-timezone';
import React, { useState, type ReactElement } from 'react';
import type { Symptom } from '../../../common/causes';
import type { IncidentDocuments } from '../../../common/incident';
import { formatValue } from '../../../common/units';
import { leaves, textOf } from './leaves';

const LONGEST_CELL = 300;

interface Props {
  found: IncidentDocuments;
  /** Their values are set off. */
  symptoms?: Symptom[];
}

type Document = IncidentDocuments['documents'][number];

function cellText(values: unknown[], unit: string | undefined): string {
  const texts = values.map((value) =>
    unit && typeof value === 'number' ? formatValue(value, unit) : textOf(value),
  );
  return texts.join(', ').slice(0, LONGEST_CELL) || '–';
}

function Whole({ document: { index, id, source } }: { document: Document }): ReactElement {
  return (
    <div className="dwDocument" role="group" aria-label="Document">
      <dl className="dwCode">
        {leaves(source).map(([path, value], i) => (
          <div key={i}>
            <dt>{path}</dt>
            <dd>{textOf(value)}</dd>
          </div>
        ))}
      </dl>
      <div className="dwRow">
        <span className="dwNote dwGrow">
          {id} in {index}
        </span>
        <EuiCopy textToCopy={JSON.stringify(source, undefined, 2)}>
          {(copy) => (
            <EuiButtonEmpty size="xs" iconType="copy" onClick={copy}>
              Copy JSON
            </EuiButtonEmpty>
          )}
        </EuiCopy>
      </div>
    </div>
  );
}

function Row({ document, found, symptoms = [] }: Props & { document: Document }): ReactElement {
  const { columns, units, from, to } = found;
  const [open, setOpen] = useState(false);
  const clock = moment(from).isSame(to - 1, 'day') ? 'HH:mm:ss' : 'MMM D, HH:mm:ss';
  const isSymptom = (i: number): boolean =>
    symptoms.some(
      ({ field, value }) => field === columns[i] && document.values[i].map(textOf).includes(value),
    );
  return (
    <>
      {/* Dragging over a value selects it, and opens nothing. */}
      <tr
        className="dwDocuments__row"
        onClick={() => window.getSelection()?.isCollapsed !== false && setOpen(!open)}
      >
        <td className="dwDocuments__time">
          <EuiButtonIcon
            size="xs"
            color="text"
            iconSize="s"
            iconType={open ? 'arrowDown' : 'arrowRight'}
            aria-label="Show the whole document"
            aria-expanded={open}
            onClick={(event: React.MouseEvent) => {
              event.stopPropagation();
              setOpen(!open);
            }}
          />
          {moment(document.time).format(clock)}
        </td>
        {columns.map((column, i) => {
          const text = cellText(document.values[i], units[column]);
          const classes = [isSymptom(i) && 'dwDocuments__symptom', text.length > 32 && 'dwDocuments__long'];
          return (
            <td key={i} className={classes.filter(Boolean).join(' ')}>
              {text}
            </td>
          );
        })}
      </tr>
      {open && (
        <tr>
          <td colSpan={columns.length + 1} className="dwDocuments__whole">
            <Whole document={document} />
          </td>
        </tr>
      )}
    </>
  );
}

/** A long name breaks after its dots. */
function Heading({ name }: { name: string }): ReactElement {
  return (
    <th>
      {name.split('.').map((part, i, all) => (
        <React.Fragment key={i}>
          {i < all.length - 1 ? `${part}.` : part}
          <wbr />
        </React.Fragment>
      ))}
    </th>
  );
}

export function DocumentTable(props: Props): ReactElement {
  const { columns, documents } = props.found;
  return (
    <div className="dwDocuments">
      <table>
        <thead>
          <tr>
            <th className="dwDocuments__time">Time</th>
            {columns.map((column, i) => (
              <Heading key={i} name={column} />
            ))}
          </tr>
        </thead>
        <tbody>
          {documents.map((document) => (
            <Row key={`${document.index}/${document.id}`} document={document} {...props} />
          ))}
        </tbody>
      </table>
    </div>
  );
}
