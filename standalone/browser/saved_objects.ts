import { htmlIdGenerator } from '@elastic/eui';
import { store, stored } from './preferences';

export interface SavedObjects<T> {
  all(): Array<T & { id: string }>;
  /** Gives the new id. */
  add(attributes: T): string;
  remove(ids: string[]): void;
}

/** Stands in for Dashboards' saved objects of one type. Like the board, they are kept in this browser. */
export function savedObjects<T>(type: string): SavedObjects<T> {
  const key = `${type}.v1`;
  const all: SavedObjects<T>['all'] = () => JSON.parse(stored(key) ?? '[]');
  return {
    all,
    add: (attributes) => {
      const id = htmlIdGenerator()();
      store(key, JSON.stringify([...all(), { ...attributes, id }]));
      return id;
    },
    remove: (ids) => store(key, JSON.stringify(all().filter(({ id }) => !ids.includes(id)))),
  };
}
