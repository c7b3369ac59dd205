import { EuiPagination } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { LIMITS } from '../../common/limits';
import { formatWhole } from '../../common/wording';

interface Props {
  /** What is paged, as in "Pages of …". */
  of: string;
  total: number;
  size: number;
  page: number;
  onChange(page: number): void;
}

/** Nothing while one page holds all. */
export function Pager({ of, total, size, page, onChange }: Props): ReactElement | null {
  if (total <= size && page === 0) return null;
  const [first, last] = [page * size + 1, (page + 1) * size].map((row) => formatWhole(Math.min(row, total)));
  return (
    <div className="dwRow dwPager">
      <span className="dwNote">{`${first}–${last} of ${formatWhole(total)}`}</span>
      <EuiPagination
        compressed
        aria-label={`Pages of ${of}`}
        pageCount={Math.max(page + 1, Math.ceil(Math.min(total, LIMITS.resultWindow) / size))}
        activePage={page}
        onPageClick={onChange}
      />
    </div>
  );
}
