import { EuiFieldText } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { limitExample, readLimit } from '../../common/projection/limit';
import type { Limit } from '../../common/projection/projection';
import { Choice } from '../components/choice';

export interface LimitDraft {
  text: string;
  direction: Limit['direction'];
}

const DIRECTIONS = [
  ['above', 'Rises to'],
  ['below', 'Falls to'],
] as const;

/** Neither, for an empty field. */
export function limitOf({ text, direction }: LimitDraft, unit?: string): { limit?: Limit; problem?: string } {
  if (text.trim() === '') return {};
  const value = readLimit(text, unit);
  return value === undefined
    ? { problem: `The limit must be a number, such as ${limitExample(unit)}.` }
    : { limit: { value, direction } };
}

interface Props {
  id?: string;
  draft: LimitDraft;
  unit?: string;
  onChange(draft: LimitDraft): void;
}

export function LimitField({ id, draft, unit, onChange }: Props): ReactElement {
  return (
    <div className="dwRow dwRow--tight dwLimitField">
      <Choice
        label="Direction"
        options={DIRECTIONS}
        value={draft.direction}
        onChange={(direction) => onChange({ ...draft, direction })}
      />
      <EuiFieldText
        compressed
        id={id}
        aria-label="Limit"
        placeholder={`A limit, such as ${limitExample(unit)}`}
        maxLength={40}
        isInvalid={limitOf(draft, unit).problem !== undefined}
        value={draft.text}
        onChange={({ target }) => onChange({ ...draft, text: target.value })}
      />
    </div>
  );
}
