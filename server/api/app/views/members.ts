import { CATEGORY_FIELD } from '../../../../common/analysis';
import type { FeatureSeries } from '../../../../common/app/series';
import type { Subject } from '../../../../common/app/replies';
import type { Detector } from '../../../../common/detector';
import { InputError } from '../../../../common/errors';
import type { JsonObject } from '../../../../common/json';
import { entityFilters } from '../../../source/advice/samples';
import { categoryQuery } from '../../../source/places';
import { Searcher } from '../../../source/searcher';
import type { Context } from '../../context';
import { DOCUMENTS } from './pulse';
import type { Buckets } from './results';
import type { Reduction } from './steps';

export { categoryQuery };

async function subjectFilters(
  searcher: Searcher,
  detector: Detector,
  subject: Subject,
): Promise<JsonObject[] | undefined> {
  const plain = subject.entity.filter(({ name }) => name !== CATEGORY_FIELD);
  const filters = await entityFilters(searcher, plain);
  if (plain.length < subject.entity.length) filters.push(categoryQuery(detector, subject.category));
  return filters.every((filter) => filter !== undefined) ? filters : undefined;
}

/** An entity's documents per interval, read as the caller. Undefined where no query can pick them out. */
export async function memberLine(
  context: Context,
  detector: Detector,
  subject: Subject,
  span: Reduction,
): Promise<FeatureSeries | undefined> {
  const { source, interval_ms } = detector;
  const end = Math.min(span.to, Date.now());
  const scripted = subject.entity.some(({ name }) => Object.hasOwn(source.script_fields ?? {}, name));
  if (source.indices.length === 0 || subject.entity.length === 0 || scripted || end <= span.from)
    return undefined;
  const searcher = new Searcher(context.caller, source);
  const date_histogram = {
    field: source.time_field,
    fixed_interval: `${span.stepMs}ms`,
    extended_bounds: { min: span.from, max: end - 1 },
  };
  try {
    const filters = await subjectFilters(searcher, detector, subject);
    if (!filters) return undefined;
    const { aggregations } = await searcher.search<{ steps: Buckets<object, number> }>(
      { aggs: { steps: { date_histogram } } },
      { range: { start: span.from, end }, filters },
    );
    const points = (aggregations?.steps.buckets ?? []).map(({ key, doc_count }) => {
      const value = (doc_count * interval_ms) / span.stepMs;
      return { time: key, value, min: value, max: value };
    });
    return { id: DOCUMENTS, name: 'Its documents per interval', points };
  } catch (error) {
    // The index is gone, which leaves the results worth showing.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
