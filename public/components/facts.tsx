import React, { type ReactElement, type ReactNode } from 'react';

/** A name and its value. One whose value is undefined is left out. */
export type Fact = [name: string, value: ReactNode];

/** `rows` lists names beside values; `figures` sets a few large values side by side. */
export function Facts({ facts, as = 'rows' }: { facts: Fact[]; as?: 'rows' | 'figures' }): ReactElement {
  return (
    <dl className={`dwFacts dwFacts--${as}`}>
      {facts
        .filter(([, value]) => value !== undefined)
        .map(([name, value], i) => (
          <div key={i}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** For a fact that is not always there. */
export function optional<T>(value: T | undefined, show: (value: T) => ReactNode): ReactNode {
  return value === undefined ? undefined : show(value);
}
