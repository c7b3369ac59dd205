import type { EmbeddableInput, Filter } from '../../../public/host';
import { store, stored } from '../preferences';

export interface SavedPanel {
  id: string;
  type: string;
  explicitInput: Partial<EmbeddableInput>;
}

export interface SavedBoard {
  panels: SavedPanel[];
  filters: Filter[];
  /** In Lucene's syntax. */
  query: string;
}

const KEY = 'board.v1';

export function loadBoard(): SavedBoard {
  return { panels: [], filters: [], query: '', ...JSON.parse(stored(KEY) ?? '{}') };
}

export function saveBoard(board: SavedBoard): void {
  store(KEY, JSON.stringify(board));
}
