import { useLayoutEffect, useState } from 'react';

/** A ref for an element, and its length: 0 until it is measured. */
type Measured = [(element: HTMLElement | null) => void, number];

function useLength(side: 'clientWidth' | 'clientHeight'): Measured {
  const [element, setElement] = useState<HTMLElement | null>(null);
  const [length, setLength] = useState(0);
  useLayoutEffect(() => {
    if (!element) return undefined;
    const measure = (): void => setLength(element[side]);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [element, side]);
  return [setElement, length];
}

export const useWidth = (): Measured => useLength('clientWidth');
export const useHeight = (): Measured => useLength('clientHeight');
