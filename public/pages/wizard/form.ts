/** The wizard's state: the user's draft, completed by suggestions and checked against the data. */
import { createContext, useContext } from 'react';
import type { SourceField, Suggestion } from '../../../common/advice';
import type { Analysis } from '../../../common/analysis';
import type { Review, SourceOutline } from '../../../common/app/wizard';
import type { Detector, DetectorConfig, DetectorInput } from '../../../common/detector';
import { HOUR, intervalStart } from '../../../common/duration';
import type { Source } from '../../../common/source';
import type { Problem } from '../../../common/validation';
import { resolveRange } from '../../app/time_range';
import { searchOf } from '../../app/url_state';
import { useListing } from '../../detectors/listing';
import { useAnswer, type Asked } from './answers';
import { assemble, problemsOf } from './draft/assemble';
import { suggestedName, suggestedStart, suggestedWarmUp, withSuggestedAnalyses } from './draft/defaults';
import { withSetting, type Draft, type Script, type Start } from './draft/draft';

export const STEPS = { data: 'Data', model: 'Detection', review: 'Review' } as const;

export type WizardStep = keyof typeof STEPS;

export function stepOf({ field }: Pick<Problem, 'field'>): WizardStep {
  return field.startsWith('source') ? 'data' : /^(name|description|)$/.test(field) ? 'review' : 'model';
}

export interface Form {
  draft: Draft;
  /** What would be saved. */
  config: DetectorConfig;
  /** The detector that is being edited. */
  original?: Detector;
  scope: Pick<Source, 'indices' | 'indices_options'> & { time_field?: string };
  outline: Asked<SourceOutline>;
  timing: Asked<Suggestion>;
  review: Asked<Review>;
  /** The source's own, and those of scripts. */
  fields: SourceField[];
  problems: Problem[];
  /** What the engine needs of the configuration, once that is complete. */
  runnable?: DetectorConfig;
  /** Whether suggestions are still on their way. */
  settling: boolean;
  store(draft: Draft): void;
  set(path: string, value: unknown): void;
}

export const FormContext = createContext<Form | undefined>(undefined);

export function useForm(): Form {
  const form = useContext(FormContext);
  if (!form) throw new Error('This control must be rendered inside the wizard');
  return form;
}

function fieldsOf(scripts: Script[]): SourceField[] {
  return scripts
    .filter(({ name }) => name !== '')
    .map(({ name, definition: { type = 'script' } }) => ({
      name,
      kind: type === 'long' || type === 'double' ? 'number' : type === 'script' ? 'other' : 'keyword',
      types: [String(type)],
      aggregatable: true,
    }));
}

/** Under a fixed name, so that typing the real one asks nothing again. */
function runnableOf(draft: Draft): DetectorConfig | undefined {
  const config = { ...draft.config, name: 'draft', description: '' };
  return problemsOf({ ...draft, config }).length === 0 ? assemble({ ...draft, config }) : undefined;
}

/** Only what the interval depends on, so that the data is not profiled again for each change of a feature. */
function timingQuestion({ source, analyses, categorization }: DetectorConfig): DetectorInput {
  const reduced = (analysis: Analysis, index: number): Analysis => {
    const name = analysis.features.find((feature) => feature.function.endsWith('rare'))?.function ?? 'count';
    const features = [{ id: `${index}`, name, enabled: true, function: name, direction: 'both' as const }];
    return source.aggregations ? analysis : { ...analysis, features, rules: [] };
  };
  return {
    name: 'draft',
    source,
    analyses: analyses.map(reduced),
    categorization: categorization && { field: categorization.field },
  };
}

/** The past period, if that is all that the detector will analyse. */
function periodSearch({ realTime, history, range }: Start): string {
  const span = history && !realTime ? resolveRange(range, intervalStart(Date.now(), HOUR) + HOUR) : undefined;
  return searchOf({ ...span });
}

function sourceProblems(
  { source }: DetectorConfig,
  outline: Asked<SourceOutline>,
  original?: Detector,
): Problem[] {
  if (source.indices.length === 0)
    return original?.source.indices.length === 0
      ? []
      : [{ field: 'source.indices', problem: 'choose an index to read' }];
  if (outline.problem) return [outline.problem];
  if (source.time_field !== '' || outline.pending || outline.error) return [];
  const problem = outline.value?.time_field
    ? 'choose the time field'
    : 'these indices have no date field, so choose others';
  return [{ field: 'source.time_field', problem }];
}

export function useFormState(stored: Draft, store: (draft: Draft) => void, original?: Detector): Form {
  const { decided } = stored;
  const { indices, indices_options, time_field } = stored.config.source;
  const hasIndices = indices.length > 0;
  const asked = { indices, indices_options, time_field: (decided.time_field && time_field) || undefined };
  const answer = useAnswer<SourceOutline>('outline', hasIndices ? asked : undefined, 0);
  const outline = { ...answer, value: hasIndices ? answer.value : undefined };
  const shaped = withSuggestedAnalyses(stored, outline.value);
  const readable = outline.value !== undefined && !outline.pending && !outline.error;

  const untimed = readable ? runnableOf({ ...shaped, texts: {} }) : undefined;
  const timing = useAnswer<Suggestion>('timing', untimed && timingQuestion(untimed));
  const followed = (key: 'interval_ms' | 'delay_ms'): number =>
    (decided[key] ? undefined : timing.value?.[key]) ?? stored.config[key];
  const settling = outline.pending || (timing.pending && !(decided.interval_ms && decided.delay_ms));

  const others = (useListing().data?.detectors ?? [])
    .filter(({ id }) => id !== original?.id)
    .map(({ name }) => name);
  const name = decided.name ? stored.config.name : suggestedName(shaped.config, others);
  const interval_ms = followed('interval_ms');
  const { model } = shaped.config;
  const warm_up =
    decided.warm_up || original ? model.warm_up : suggestedWarmUp(outline.value?.data, interval_ms);
  const draft: Draft = {
    ...shaped,
    config: {
      ...shaped.config,
      name,
      interval_ms,
      delay_ms: followed('delay_ms'),
      model: { ...model, warm_up },
    },
    start: decided.start ? stored.start : suggestedStart(stored.start, outline.value?.data, interval_ms),
  };

  const runnable = readable && !settling ? runnableOf(draft) : undefined;
  const review = useAnswer<Review>(`review${periodSearch(draft.start)}`, runnable);
  const blocking = sourceProblems(draft.config, outline, original);
  const problems = [
    ...blocking,
    ...(outline.pending || outline.error || blocking.length > 0 ? [] : problemsOf(draft)),
    ...(review.problem ? [review.problem] : []),
    ...(others.includes(name) ? [{ field: 'name', problem: 'is taken by another detector' }] : []),
  ];
  return {
    draft,
    config: assemble(draft),
    original,
    scope: { indices, indices_options, time_field: draft.config.source.time_field || undefined },
    outline,
    timing,
    review,
    fields: [...fieldsOf(draft.scripts), ...(outline.value?.fields ?? [])],
    problems,
    runnable,
    settling,
    store,
    set: (path, value) => store(withSetting(draft, path, value)),
  };
}
