import React, { type ReactElement } from 'react';
import { formatSpan } from '../app/format';
import { useUrlState } from '../app/url_state';
import type { Selection } from '../charts/heat_map';
import { Chip } from '../components/chip';

/** The heat map's selection, from the URL's `lane` and `cell`. A lane's key may be empty, so it follows a colon. */
export function useSelection(): [Selection, (selection: Selection) => void] {
  const { params, update } = useUrlState();
  const [from, to] = (params.get('cell') ?? '').split('_').map(Number);
  const span = Number.isSafeInteger(from) && Number.isSafeInteger(to) && from < to ? { from, to } : undefined;
  const select = (next: Selection): void =>
    update({
      lane: next.key === undefined ? undefined : `:${next.key}`,
      cell: next.span && `${next.span.from}_${next.span.to}`,
    });
  return [{ key: params.get('lane')?.slice(1), span }, select];
}

/** Says that a table shows only the selection. `name` is the selected lane's. */
export function SelectionChip({ name }: { name?: string }): ReactElement | null {
  const [{ span }, select] = useSelection();
  const text = [name, span && formatSpan(span.from, span.to)].filter(Boolean).join(' · ');
  return text ? <Chip text={text} onRemove={() => select({})} /> : null;
}
