/** The names of the indices and aliases in which Driftwood keeps its own data. */
import { RESULT_INDEX_PREFIX } from '../../common/detector';
import { FORECAST_INDEX_PREFIX } from '../../common/forecaster';
import { matchesWildcard } from '../../common/wildcard';
import { MAPPINGS } from './mappings';

const CUSTOM = [RESULT_INDEX_PREFIX, FORECAST_INDEX_PREFIX];

function aliasesOf(prefix: string): string[] {
  const kinds = Object.keys(MAPPINGS).filter((kind) => kind !== 'series' && kind !== 'flattened');
  return [...kinds, 'results'].map((kind) => `${prefix}-${kind}`);
}

export function isOwnIndex(name: string, prefix: string): boolean {
  const alias = name.replace(/(?:-history-[\d.]{10})?-\d+(?:-write)?$/, '');
  return CUSTOM.some((stem) => name.startsWith(stem)) || aliasesOf(prefix).includes(alias);
}

/** With exclusions for those that a pattern would take in, also if they do not exist yet. */
export function withoutOwnIndices(indices: string[], prefix: string): string[] {
  const stems = [...aliasesOf(prefix), ...CUSTOM].filter((stem) =>
    indices.some((pattern) => pattern.includes('*') && matchesWildcard(pattern, `${stem}-1`)),
  );
  return [...indices, ...stems.map((stem) => `-${stem}*`)];
}
