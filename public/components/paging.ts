import { useState } from 'react';

/** A page number from 0, which goes back to 0 whenever `question` changes. */
export function usePage(question: unknown): [number, (page: number) => void] {
  const key = JSON.stringify(question);
  const [state, setState] = useState({ key, page: 0 });
  return [state.key === key ? state.page : 0, (page) => setState({ key, page })];
}
