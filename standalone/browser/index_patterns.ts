import type { IndexPattern, StartPlugins } from '../../public/host';
import { savedObjects } from './saved_objects';

const saved = savedObjects<IndexPattern>('index-pattern');

export const indexPatterns: StartPlugins['data']['indexPatterns'] = {
  getIdsWithTitle: async () => saved.all().map(({ id, title }) => ({ id, title })),
  get: async (id) => {
    const pattern = saved.all().find((each) => each.id === id);
    if (!pattern) throw new Error(`This browser has no index pattern with the id ${id}.`);
    return pattern;
  },
};

/** As in Dashboards, whatever has a chart has an index pattern. */
export function savePattern(title: string, timeFieldName: string): void {
  if (!saved.all().some((each) => each.title === title && each.timeFieldName === timeFieldName))
    saved.add({ title, timeFieldName });
}
