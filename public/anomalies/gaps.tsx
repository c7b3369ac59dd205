import { EuiLink } from '@elastic/eui';
import { groups } from 'd3-array';
import React, { type ReactElement } from 'react';
import { formatCount } from '../../common/wording';
import { detectorPath, PATHS } from '../app/paths';
import type { Span } from '../app/time_range';
import { Link } from '../components/link';

const SHOWN = 6;

/** What a detector has not scored of a span. */
export interface Gap {
  id: string;
  /** Absent where there is no other detector. */
  name?: string;
  text: string;
  /** Where its results are, if none is in the span. */
  elsewhere?: Span;
}

/** Detectors with the same gap share a line. */
export function Gaps({ gaps, onShow }: { gaps: Gap[]; onShow?(span: Span): void }): ReactElement | null {
  const lines = groups(gaps, ({ text }) => text).map(([, alike]) => alike);
  if (lines.length === 0) return null;
  return (
    <ul className="dwGaps">
      {lines.slice(0, SHOWN).map(([{ id, name, text, elsewhere }, ...others]) => (
        <li key={id}>
          {name !== undefined && (
            <>
              <Link to={detectorPath(id)}>{name}</Link>
              {others.length > 0 && ` and ${others.length} more`}:{' '}
            </>
          )}
          {text}{' '}
          {onShow && elsewhere && <EuiLink onClick={() => onShow(elsewhere)}>Show that period</EuiLink>}
        </li>
      ))}
      {lines.length > SHOWN && (
        <li>
          <Link to={PATHS.detectors}>
            And {formatCount(lines.slice(SHOWN).flat().length, 'more detector')}
          </Link>
        </li>
      )}
    </ul>
  );
}
