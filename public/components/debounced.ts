import { useEffect, useState } from 'react';

/** The value, once it has stopped changing. */
export function useDebounced<T>(value: T, delayMs: number = 250): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value, delayMs]);
  return settled;
}
