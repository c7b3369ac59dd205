import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../common/app/replies';
import { useUrlState } from '../app/url_state';
import { Choice } from '../components/choice';

export const sourceName = ({ indices }: ListedDetector): string => indices.join(', ') || 'Posted documents';

interface IndexChoice {
  sources: string[];
  /** Empty for all. */
  source: string;
  detectors: ListedDetector[];
  /** Of those detectors, unless they are all. */
  ids?: string[];
}

/** The detectors that read the URL's `index`. */
export function useIndexChoice(all: ListedDetector[]): IndexChoice {
  const sources = [...new Set(all.map(sourceName))].sort();
  const source = useUrlState().choice('index', ['', ...sources]);
  const detectors = all.filter((detector) => source === '' || sourceName(detector) === source);
  return { sources, source, detectors, ids: source === '' ? undefined : detectors.map(({ id }) => id) };
}

/** Nothing where there is no choice. */
export function IndexFilter({ sources, source }: IndexChoice): ReactElement | null {
  const { update } = useUrlState();
  if (sources.length < 2) return null;
  return (
    <Choice
      label="Index"
      options={[['', 'All indices'], ...sources.map((name) => [name, name] as const)]}
      value={source}
      onChange={(index) => update({ index, lane: undefined, cell: undefined })}
    />
  );
}
