/** For one detector of each of the wizard's kinds: what it starts with, as the planner would have it. */
import { analysisSchema, CATEGORY_FIELD, type Analysis, type Feature } from '../analysis';
import type { DetectorKind, Starter, Starters } from '../app/wizard';
import { categorizationSchema } from '../categorization';
import { likeliest, NAMED } from '../field_names';
import { LIMITS } from '../limits';
import { unusedName } from '../names';
import { inWords, measuring, plainFeature } from './drafts';
import { fieldsOf, isBookkeeping, messageOf, named, namesOf, type Field } from './fields';
import { planDetectors } from './planner';
import type { DataPlan, DataProfile, PlanOptions } from './profile';

/** Each influencer multiplies the groups that are read. */
const INFLUENCERS = { fields: 2, values: 1000 };

const featuresIn = (plan: DataPlan): Feature[] =>
  plan.detectors.flatMap(({ config }) =>
    config.categorization ? [] : config.analyses.flatMap(({ features }) => features),
  );

/** Ids that stay true when the user changes the function or the field. */
function analysesOf(parts: Array<Partial<Analysis> & { features: Feature[] }>): Analysis[] {
  const ids: string[] = [];
  const renamed = (feature: Feature): Feature => {
    ids.push(unusedName('feature', ids));
    return { ...feature, id: ids[ids.length - 1] };
  };
  return parts.map(({ features, ...rest }) => ({
    ...analysisSchema.parse({ features: [plainFeature('count', undefined, 'both')] }),
    ...rest,
    features: features.map(renamed),
    rules: [],
  }));
}

/** The features of events share one analysis, and measurements keep theirs. */
function joined(plan: DataPlan, split: string[], others: Field[], most: number): Starter {
  const left_out = plan.left_out
    .filter(({ setting }) => setting !== 'split' || plan.kind !== 'events')
    .map(({ text }) => text);
  const whole = plan.detectors.filter(({ only }) => !only || only.not);
  const own = whole.flatMap(({ config }) => config.influencers);
  const influencers = [...new Set([...own, ...namesOf(others)])].filter((name) => !split.includes(name));
  if (plan.kind === 'measurements') {
    if (whole.length < plan.detectors.length)
      left_out.push(
        'Some of the metrics are counters, and are judged here by their level. A watch takes their increase.',
      );
    const analyses = analysesOf(whole.flatMap(({ config }) => config.analyses).slice(0, LIMITS.analyses));
    return { analyses, influencers, left_out };
  }
  const isMinor = ({ id }: Feature): number => Number(id === 'client_error_rate');
  const isDuration = ({ field = '' }: Feature): number => Number(field === '' || NAMED.duration(field) > 0);
  const features = featuresIn(plan)
    .map((feature) => (feature.function === 'count' ? { ...feature, name: 'documents' } : feature))
    .sort((a, b) => isMinor(a) - isMinor(b) || isDuration(b) - isDuration(a));
  const beyond = features.slice(most).map(({ name }) => name);
  if (beyond.length > 0)
    left_out.push(`Not analysed, as an analysis has at most ${most} features: ${inWords(beyond)}.`);
  if (plan.detectors.some(({ config }) => config.categorization))
    left_out.push('Kinds of message are not analysed. To find new ones, add an analysis of log messages.');
  return {
    analyses: analysesOf([{ features: features.slice(0, most), partition: split }]),
    influencers,
    left_out,
  };
}

/** Series that are taken together keep no beat, and would pass for events. What split them tells their counters apart. */
function unsplit(plan: DataPlan, profile: DataProfile, options: PlanOptions): DataPlan {
  if (plan.kind === 'events') return planDetectors(profile, { ...options, split: [] });
  const detectors = plan.detectors.map(({ config, ...rest }) => ({
    ...rest,
    config: {
      ...config,
      influencers: [...config.influencers, ...config.analyses[0].partition],
      analyses: config.analyses.map((analysis) => ({ ...analysis, partition: [], use_null: false })),
    },
  }));
  return { ...plan, detectors };
}

function likelyKind(plan: DataPlan, split: string[]): DetectorKind {
  if (plan.kind === 'measurements') return split.length > 0 ? 'entity' : 'metrics';
  const isLog = plan.detectors.some(({ config }) => config.categorization);
  return isLog && !featuresIn(plan).some(({ field }) => field !== undefined) ? 'logs' : 'metrics';
}

export function startersOf(profile: DataProfile, options: PlanOptions): Starters {
  const plan = planDetectors(profile, options);
  const fields = fieldsOf(profile);
  const texts = fields.filter(({ kind }) => kind === 'text' || kind === 'keyword');
  const message = messageOf(fields)?.name ?? likeliest('message', namesOf(texts)) ?? '';
  const labels = fields.filter(
    (field) =>
      ['keyword', 'ip', 'text'].includes(field.kind) &&
      field.groupable !== false &&
      field.name !== message &&
      !isBookkeeping(field, true),
  );
  const varied = labels.filter(({ distinct }) => distinct > 1).sort((a, b) => b.distinct - a.distinct);
  const repeating = varied.filter(({ seen, present, values }) => seen.length < (present * values.length) / 3);
  const likeliestOf = (role: 'entity' | 'member' | 'action'): string | undefined =>
    (named(role, varied)[0] ?? named(role, labels)[0] ?? repeating.at(role === 'action' ? -1 : 0))?.name;

  const planned =
    plan.detectors.map(({ config }) => config.analyses[0].partition).find(({ length }) => length > 0) ?? [];
  const split = planned.length > 0 ? planned : [likeliestOf('entity') ?? []].flat();
  const kind = likelyKind(plan, planned);
  const places = named('entity', varied)
    .filter(({ distinct }) => distinct <= INFLUENCERS.values)
    .slice(0, INFLUENCERS.fields);
  const most = options.most?.features ?? LIMITS.features;
  const perEntity = kind === 'entity' ? plan : planDetectors(profile, { ...options, split });
  const amounts = fields.filter(({ name }) => featuresIn(plan).some(({ field }) => field === name));
  const amount = named('size', amounts)[0] ?? amounts[0];
  const total = amount
    ? { ...measuring('sum', amount, 'up'), name: `total ${amount.name}`.slice(0, 255) }
    : { ...plainFeature('count', undefined, 'up'), name: 'documents' };
  const rare = likeliestOf('action');
  const starter = (feature: Feature, splits: Partial<Analysis>, influencers: string[]): Starter => ({
    analyses: analysesOf([{ ...splits, features: [feature] }]),
    influencers: influencers.filter((name) => name !== splits.by),
    left_out: [],
  });
  const metrics = joined(unsplit(plan, profile, options), [], places, most);
  if (kind === 'entity') metrics.left_out.unshift(`The values of ${inWords(split)} are averaged together.`);
  return {
    kind,
    metrics,
    entity: joined(perEntity, split, [], most),
    population: starter(total, { over: likeliestOf('member') }, []),
    rare: starter(plainFeature('rare', undefined, 'both'), { by: rare }, namesOf(places.slice(0, 1))),
    logs: {
      ...starter(
        { ...plainFeature('count', undefined, 'up'), name: 'messages' },
        { by: CATEGORY_FIELD },
        namesOf(places.slice(0, 1)),
      ),
      categorization: { ...categorizationSchema.parse({ field: 'message' }), field: message },
    },
  };
}

/** Where there is no document to go by. */
export const emptyProfile = (fields: DataProfile['fields'] = []): DataProfile => ({
  ...{ time_field: 'time', fields, rows: 0, span_ms: 0 },
  sample: { times: [], values: new Map() },
});
