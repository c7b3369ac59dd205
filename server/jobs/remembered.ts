import { LRUCache } from 'lru-cache';

export type Remembered<T> = (key: string, ask: () => Promise<T>) => Promise<T>;

/** Keeps each answer for `ttl` milliseconds, and asks once for all who wait. A failure is not kept. */
export function remembered<T>(ttl: number): Remembered<T> {
  const answers = new LRUCache<string, Promise<T>>({ max: 10_000, ttl });
  return (key, ask) => {
    const known = answers.get(key);
    if (known) return known;
    const asked = ask();
    answers.set(key, asked);
    asked.catch(() => answers.peek(key) === asked && answers.delete(key));
    return asked;
  };
}
