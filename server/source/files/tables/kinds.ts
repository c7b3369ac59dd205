import { isMissing, readNumber } from '../../../../common/numbers';
import { timeParts } from '../../../../common/time/date_spellings';
import { readQuantity } from '../quantities';

export type Kind = 'date' | 'number' | 'text' | 'missing';

export function kindOf(cell: string = ''): Kind {
  if (isMissing(cell)) return 'missing';
  if (timeParts(cell)) return 'date';
  const number =
    readNumber(cell, 'point') ??
    readNumber(cell, 'comma') ??
    readQuantity(cell, 'point') ??
    readQuantity(cell, 'comma');
  return number === undefined ? 'text' : 'number';
}
