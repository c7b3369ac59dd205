import { z } from 'zod';
import type { TimeRange } from '../../../../common/advice';
import { fieldNameSchema } from '../../../../common/analysis';
import { isSplit } from '../../../../common/app/analyses';
import type { Review, TokenizedMessage } from '../../../../common/app/wizard';
import {
  categorizationSchema,
  MAX_CATEGORIZED_LENGTH,
  needsClusterAnalysis,
} from '../../../../common/categorization';
import { detectorSchema, type DetectorConfig } from '../../../../common/detector';
import { LIMITS } from '../../../../common/limits';
import { sourceSchema } from '../../../../common/source';
import { instant } from '../../../../common/spellings';
import { tokenize } from '../../../engine/categories/analyzer';
import { adviseModel, advisePeriod } from '../../../source/advice/advise';
import { analyzeMessages } from '../../../source/read/analyze';
import { listIndices } from '../../../source/advice/catalog';
import { checkSource } from '../../../source/advice/check';
import { fieldValues } from '../../../source/advice/samples';
import { tryScript } from '../../../source/scripts/script_trial';
import { withMappedUnits } from '../../../source/units';
import { isOwnIndex } from '../../../store/own_indices';
import { checkAdmission } from '../../catalog/admission';
import { estimateCapacity } from '../../catalog/capacity';
import type { Context } from '../../context';
import { route, type Route } from '../../http/route';
import { requireFeatures } from '../../catalog/starting';
import { answerOf } from '../answer';
import { configOfJson, jsonOfConfig } from './dialects';
import { outlineOf, plannedTiming } from './outline';
import { previewLatest } from './preview';

const MESSAGES = 10;

const scopeSchema = sourceSchema
  .pick({ indices: true, indices_options: true })
  .extend({ time_field: fieldNameSchema.optional() });

function question<Body, T>(
  name: string,
  summary: string,
  body: z.ZodType<Body>,
  answer: (body: Body, context: Context) => Promise<T> | T,
): Route {
  return route({
    methods: ['POST'],
    path: `/app/wizard/${name}`,
    summary,
    body,
    handle: (input, context) => answerOf(() => answer(input.body, context)),
  });
}

async function review(
  config: DetectorConfig,
  context: Context,
  period?: Partial<TimeRange>,
): Promise<Review> {
  const { caller } = context;
  await checkAdmission(config, context);
  if (config.source.indices.length === 0) return { warnings: [], advice: [] };
  const warnings = await checkSource(caller, config);
  const [advice, capacity] = await Promise.all([
    period ? advisePeriod(caller, config, period) : adviseModel(caller, config, Date.now()),
    config.analyses.some(isSplit) ? estimateCapacity(config, context) : undefined,
  ]);
  return { warnings, advice, capacity };
}

const tokensSchema = z.strictObject({
  categorization: categorizationSchema,
  messages: z.array(z.string().max(MAX_CATEGORIZED_LENGTH)).max(MESSAGES),
});

async function tokensOf(
  { categorization, messages }: z.output<typeof tokensSchema>,
  { caller }: Context,
): Promise<TokenizedMessage[]> {
  const { analyzer } = categorization;
  const tokens =
    needsClusterAnalysis(analyzer) && messages.length > 0
      ? await analyzeMessages(caller, analyzer, messages)
      : messages.map((message) => tokenize(categorization, message));
  return messages.map((text, index) => ({ text, tokens: tokens[index] }));
}

export const wizardRoutes = [
  question(
    'indices',
    'List the indices that a text could mean',
    z.strictObject({ search: z.string().max(255) }),
    ({ search }, { caller, settings }) =>
      listIndices(caller, search, (name) => isOwnIndex(name, settings.index_prefix)),
  ),
  question('outline', "Read a source's fields, time range and newest documents", scopeSchema, outlineOf),
  question(
    'values',
    "List a field's most frequent values",
    z.strictObject({ source: scopeSchema, field: fieldNameSchema, prefix: z.string().max(255) }),
    ({ source, field, prefix }, { caller }) => fieldValues(caller, source, field, { prefix }),
  ),
  question('timing', 'Suggest an interval and a delay', detectorSchema, async (config, context) => {
    await checkSource(context.caller, config);
    return plannedTiming(config, context);
  }),
  route({
    methods: ['POST'],
    path: '/app/wizard/review',
    summary: 'Check a configuration against its latest data, or against that of a past period',
    query: z.strictObject({ from: instant.optional(), to: instant.optional() }),
    body: detectorSchema,
    handle: ({ body, query: { from, to } }, context) =>
      answerOf(() =>
        review(body, context, (from ?? to) === undefined ? undefined : { start: from, end: to }),
      ),
  }),
  question(
    'preview',
    'Run a configuration over its latest data',
    z.strictObject({ config: detectorSchema, intervals: z.number().int().min(1).max(LIMITS.history) }),
    async ({ config, intervals }, context) => {
      requireFeatures(config);
      await checkAdmission(config, context);
      await checkSource(context.caller, config);
      return previewLatest(await withMappedUnits(context.caller, config), intervals, context);
    },
  ),
  question(
    'script',
    'Try a script on the newest documents',
    z.strictObject({ source: scopeSchema, script: z.unknown(), type: z.string().optional() }),
    ({ source, ...trial }, { caller }) => tryScript(caller, source, trial),
  ),
  question('tokens', 'Split log messages into the words that categorization reads', tokensSchema, tokensOf),
  question(
    'from_json',
    "Read a detector's or a job's JSON",
    z.strictObject({ json: z.unknown() }),
    ({ json }) => configOfJson(json),
  ),
  question('to_json', 'Write a configuration as the JSON of each API', detectorSchema, jsonOfConfig),
];
