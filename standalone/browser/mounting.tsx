import { EuiEmptyPrompt } from '@elastic/eui';
import React, { type ReactElement, useEffect, useRef, useState } from 'react';
import ReactDom from 'react-dom';
import type { BehaviorSubject } from 'rxjs';
import { messageOf } from '../../common/errors';
import type { MountPoint, Unmount } from '../../public/host';

interface ReactDom18 {
  createRoot?(element: HTMLElement): { render(node: ReactElement): void; unmount(): void };
}

/** Works on React 16 and 18. */
export function mountPointOf(node: ReactElement): MountPoint {
  return (element) => {
    const root = (ReactDom as ReactDom18).createRoot?.(element);
    if (root) root.render(node);
    else ReactDom.render(node, element);
    return root ? (): void => root.unmount() : (): void => void ReactDom.unmountComponentAtNode(element);
  };
}

export function Failure({ title, error }: { title: string; error: unknown }): ReactElement {
  return <EuiEmptyPrompt iconType="alert" titleSize="s" title={<h2>{title}</h2>} body={messageOf(error)} />;
}

interface MountedProps {
  /** A new function mounts anew. */
  mount(element: HTMLElement): Unmount | Promise<Unmount>;
  className?: string;
}

/** Lends an element to code that is not part of this React tree. */
export function Mounted({ mount, className }: MountedProps): ReactElement {
  const container = useRef<HTMLDivElement>(null);
  const [error, setError] = useState<unknown>();
  useEffect(() => {
    // An element of its own, since a slow mount may still be using the last one.
    const element = Object.assign(document.createElement('div'), { className: className ?? '' });
    container.current?.append(element);
    setError(undefined);
    const mounting = Promise.resolve(element).then(mount).catch(setError);
    return () => {
      element.remove();
      void mounting.then((unmount) => unmount?.());
    };
  }, [mount, className]);
  return (
    <>
      <div ref={container} className="hostMount" />
      {error !== undefined && <Failure title="This could not be shown" error={error} />}
    </>
  );
}

export function useCurrent<T>(subject: BehaviorSubject<T>): T {
  const [, setLatest] = useState([subject.value]);
  useEffect(() => {
    const subscription = subject.subscribe((value) => setLatest([value]));
    return () => subscription.unsubscribe();
  }, [subject]);
  return subject.value;
}
