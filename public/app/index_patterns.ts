/** Dashboards' index patterns, held against a detector's indices. Both are names and wildcards; `-` excludes. */
import { matchesWildcard } from '../../common/wildcard';
import type { IndexPattern, StartPlugins } from '../host';

export type SavedPattern = IndexPattern & { id: string };

export function splitExclusions(names: string[]): { included: string[]; excluded: string[] } {
  const all = names.map((name) => name.trim());
  return {
    included: all.filter((name) => !name.startsWith('-')),
    excluded: all.filter((name) => name.startsWith('-')).map((name) => name.slice(1)),
  };
}

/** A wildcard reaches neither another cluster (`remote:logs`) nor hidden indices (`.audit`). */
function reaches(wildcard: string, name: string): boolean {
  const alike =
    wildcard.includes(':') === name.includes(':') && wildcard.startsWith('.') === name.startsWith('.');
  return alike && matchesWildcard(wildcard, name);
}

/** Whether a pattern of this title holds every one of the indices. */
export function coversIndices(title: string, indices: string[]): boolean {
  const { included, excluded } = splitExclusions(title.split(','));
  const wanted = splitExclusions(indices);
  const lacking = excluded.filter((part) => !wanted.excluded.includes(part));
  return wanted.included.every(
    (name) =>
      included.some((part) => reaches(part, name)) &&
      !lacking.some((part) => matchesWildcard(part, name) || matchesWildcard(name, part)),
  );
}

/** Those that show the documents as the detector reads them: from the local cluster, and by the same time. */
export async function patternsOver(
  { indexPatterns }: StartPlugins['data'],
  indices: string[],
  timeField?: string,
): Promise<SavedPattern[]> {
  const titled = (await indexPatterns.getIdsWithTitle()).filter(({ title }) => coversIndices(title, indices));
  // One that cannot be loaded, as when its data source is gone, must not hide the others.
  const loaded = await Promise.all(titled.map(({ id }) => indexPatterns.get(id).catch(() => undefined)));
  return titled.flatMap((saved, i) => {
    const fits = loaded[i] && !loaded[i].dataSourceRef?.id && loaded[i].timeFieldName === timeField;
    return fits ? { ...saved, timeFieldName: timeField } : [];
  });
}
