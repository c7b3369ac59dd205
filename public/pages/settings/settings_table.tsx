import { EuiInMemoryTable, type EuiBasicTableColumn } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { IconButton } from '../../components/icon_button';

const PAGE = 20;

interface Props<T> {
  caption: string;
  items: T[];
  columns: Array<EuiBasicTableColumn<T>>;
  nameOf(item: T): string;
  /** Without it, all are. */
  isEditable?(item: T): boolean;
  onEdit(item: T): void;
  onDelete(item: T): void;
}

export function SettingsTable<T>({
  caption,
  items,
  columns,
  nameOf,
  isEditable,
  onEdit,
  onDelete,
}: Props<T>): ReactElement {
  const actions: EuiBasicTableColumn<T> = {
    name: 'Actions',
    width: '88px',
    align: 'right',
    render: (item: T) =>
      isEditable?.(item) === false ? (
        <span className="dwNote">View only</span>
      ) : (
        <>
          <IconButton icon="pencil" label={`Edit ${nameOf(item)}`} onClick={() => onEdit(item)} />
          <IconButton icon="trash" label={`Delete ${nameOf(item)}`} onClick={() => onDelete(item)} />
        </>
      ),
  };
  return (
    <EuiInMemoryTable<T>
      className="dwTable"
      tableCaption={caption}
      responsive={false}
      items={items}
      columns={[...columns, actions]}
      pagination={items.length > PAGE && { initialPageSize: PAGE, hidePerPageOptions: true }}
    />
  );
}

export function NameCell({ name, note }: { name: string; note?: string }): ReactElement {
  return (
    <span className="dwLines">
      <strong>{name}</strong>
      {note && <span className="dwNote">{note}</span>}
    </span>
  );
}

/** `a, b, c and 4 more`. */
export function firstFew(texts: string[], shown: number = 4): string {
  return texts.slice(0, shown).join(', ') + (texts.length > shown ? ` and ${texts.length - shown} more` : '');
}
