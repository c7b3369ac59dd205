import type { QueryInput, ScopeInput } from '../../../common/app/queries';
import type { ListedDetector } from '../../../common/app/replies';
import { labelOf, parseLabel } from '../../../common/result_keys';
import type { EntityField } from '../../../common/result';
import { useUrlState } from '../../app/url_state';
import { useMinScore } from '../../components/severity_filter';

const BY_DETECTOR = 'detector';
const FIELD = 'field:';

export const NO_SELECTION = { lane: undefined, cell: undefined };

export interface ExplorerState {
  /** None stands for all. */
  chosen: ListedDetector[];
  labels: EntityField[];
  setLabels(labels: EntityField[]): void;
  scope: ScopeInput;
  /** The choices for the URL's `by`, and the one in force. */
  views: Array<[string, string]>;
  view: string;
  by: QueryInput<'lanes'>['by'];
}

function readLabel(text: string): EntityField[] {
  try {
    const label = parseLabel(text);
    return typeof label.name === 'string' && typeof label.value === 'string' ? [label] : [];
  } catch {
    return [];
  }
}

export function useExplorerState(all: ListedDetector[]): ExplorerState {
  const { params, choice, update } = useUrlState();
  const chosen = all.filter(({ id }) => params.getAll('detector').includes(id));
  const labels = params.getAll('filter').flatMap(readLabel);
  const fields = [
    ...new Set((chosen.length > 0 ? chosen : all).flatMap((detector) => detector.fields)),
  ].sort();
  const views: ExplorerState['views'] = [
    [BY_DETECTOR, 'Detector'],
    ...fields.map((name): [string, string] => [FIELD + name, name]),
  ];
  // One detector alone makes a dull set of lanes.
  if ((chosen.length || all.length) === 1) views.push(...views.splice(0, 1));
  const view = choice(
    'by',
    views.map(([value]) => value),
  );
  return {
    chosen,
    labels,
    setLabels: (next) => update({ filter: [...new Set(next.map(labelOf))], ...NO_SELECTION }),
    scope: {
      detectors: chosen.length > 0 ? chosen.map(({ id }) => id) : undefined,
      history: params.get('run') === 'latest' ? 'latest' : undefined,
      filters: labels.map(({ name, value }) => ({ name, values: [value] })),
      min_score: useMinScore(),
    },
    views,
    view,
    by: view === BY_DETECTOR ? 'detector' : { field: view.slice(FIELD.length) },
  };
}
