import { EuiButton, EuiCallOut, EuiIcon, EuiLoadingChart } from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';
import type { Reply } from '../app/api';

export function Loading({ height = 120 }: { height?: number }): ReactElement {
  return (
    <div className="dwState" style={{ minHeight: height }} role="status" aria-label="Loading">
      <EuiLoadingChart size="l" mono />
    </div>
  );
}

interface EmptyProps {
  icon?: string;
  title: string;
  /** Why, and what to do next. */
  children?: ReactNode;
}

export function Empty({ icon, title, children }: EmptyProps): ReactElement {
  return (
    <div className="dwState">
      {icon && <EuiIcon type={icon} size="l" color="subdued" />}
      <p className="dwState__title">{title}</p>
      {children && <div className="dwState__body">{children}</div>}
    </div>
  );
}

interface FailureProps {
  title: string;
  error: Error;
  retry?(): void;
}

export function Failure({ title, error, retry }: FailureProps): ReactElement {
  return (
    <EuiCallOut color="danger" iconType="alert" size="s" title={title} role="alert" className="dwFailure">
      <p>{error.message}</p>
      {retry && (
        <EuiButton size="s" color="danger" onClick={retry}>
          Try again
        </EuiButton>
      )}
    </EuiCallOut>
  );
}

interface LoadedProps<T> {
  reply: Reply<T>;
  /** Completes "Could not load …". */
  what: string;
  /** Room to keep while loading. */
  height?: number;
  children(data: T): ReactNode;
}

/** A reply's loading and error states. Earlier data stays on screen while newer data is on its way. */
export function Loaded<T>({ reply, what, height, children }: LoadedProps<T>): ReactElement {
  const { data, error, isLoading, mutate } = reply;
  if (error) return <Failure title={`Could not load ${what}`} error={error} retry={() => void mutate()} />;
  if (data === undefined) return <Loading height={height} />;
  return (
    <div className="dwLoaded" aria-busy={isLoading}>
      {children(data)}
    </div>
  );
}
