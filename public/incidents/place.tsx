import React, { type ReactElement } from 'react';
import type { Where } from '../../common/causes';
import { formatValue } from '../app/format';

/** Each value after its field, the fields in a steady order. */
export function Place({ where }: { where: Where }): ReactElement {
  return (
    <span className="dwPlace">
      {Object.entries(where)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([field, value]) => (
          <span key={field} className="dwPlace__part" title={`${field}: ${formatValue(value)}`}>
            <span className="dwPlace__field">{field}</span> <strong>{formatValue(value)}</strong>{' '}
          </span>
        ))}
    </span>
  );
}
