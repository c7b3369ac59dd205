/** A draft outlives a reload and a visit to another page, for as long as its browser tab. */
import { useCallback, useState } from 'react';
import type { Draft } from './draft';

const PREFIX = 'driftwood.draft.1:';

function read(key: string): Draft | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(PREFIX + key) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

function write(key: string, draft: Draft | undefined): void {
  try {
    if (draft) sessionStorage.setItem(PREFIX + key, JSON.stringify(draft));
    else sessionStorage.removeItem(PREFIX + key);
  } catch {
    // Where storage is full or forbidden, the draft lasts as long as the page.
  }
}

export interface StoredDraft {
  /** Undefined until the user has changed something. */
  draft?: Draft;
  store(draft: Draft | undefined): void;
}

export function useStoredDraft(key: string): StoredDraft {
  const [draft, setDraft] = useState(() => read(key));
  const store = useCallback(
    (next: Draft | undefined) => {
      write(key, next);
      setDraft(next);
    },
    [key],
  );
  return { draft, store };
}
