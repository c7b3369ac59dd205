/** Trying a datafeed or a script before a job depends on it. */
import { z } from 'zod';
import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import { commaList, jsonObject, whole } from '../../../common/spellings';
import { checkSource } from '../../source/advice/check';
import { previewRows } from '../../source/advice/preview';
import { MAX_SAMPLES } from '../../source/advice/samples';
import { executeScript, tryScript } from '../../source/scripts/script_trial';
import type { Context } from '../context';
import { inDialect } from '../../dialects/field_names';
import { route } from '../http/route';
import { DATAFEEDS, findDatafeed, findJob } from './lookup';
import { datafeedSchema, withDatafeed, withoutDatafeed } from '../../dialects/ml/datafeed';
import { jobOf } from '../../dialects/ml/extras';
import { FIELD_NAMES } from '../../dialects/ml/field_names';
import { checked, translateJob } from '../../dialects/ml/job';
import { jobSchema } from '../../dialects/ml/job_schema';
import { bound } from '../../dialects/ml/spellings';

const rangeSchema = z.strictObject({ start: bound, end: bound });
const previewSchema = z.strictObject({
  datafeed_config: datafeedSchema.optional(),
  job_config: jobSchema.optional(),
});

async function preview(
  config: DetectorConfig,
  range: z.output<typeof rangeSchema>,
  { caller }: Context,
): Promise<object> {
  if ((range.end ?? Infinity) <= (range.start ?? -Infinity))
    throw new InputError('end', 'must be after start');
  await checkSource(caller, config);
  return previewRows(caller, config, range);
}

async function unsavedConfig(
  { datafeed_config: feed, job_config: job }: z.output<typeof previewSchema>,
  context: Context,
): Promise<DetectorConfig> {
  if (job) {
    const datafeed_config = feed ?? job.datafeed_config;
    if (!datafeed_config) throw new InputError('datafeed_config', 'is required, here or in job_config');
    return translateJob(job.job_id ?? datafeed_config.job_id ?? 'job', { ...job, datafeed_config }).config;
  }
  if (feed?.job_id === undefined)
    throw new InputError('datafeed_config.job_id', 'is required, unless job_config is given');
  const { value: detector } = await findJob(context, feed.job_id);
  return checked(withDatafeed(withoutDatafeed(jobOf(detector)), feed)).config;
}

const sampleFields = {
  indices: commaList.optional(),
  time_field: z.string().optional(),
  query: jsonObject.optional(),
  runtime_mappings: z.record(z.string(), jsonObject).optional(),
  type: z.string().optional(),
  size: whole(1, MAX_SAMPLES).optional(),
};
const executionFields = { context: z.string().optional(), context_setup: jsonObject.optional() };

const trialSchema = z
  .strictObject({
    script: z.union([z.string(), jsonObject], { error: 'must be the text of a script, or an object' }),
    ...sampleFields,
    ...executionFields,
  })
  .superRefine((trial, context) => {
    const stray = Object.keys(trial.indices ? executionFields : sampleFields).find((name) => name in trial);
    const message = trial.indices ? 'does not go with indices; remove one' : 'needs indices; add them';
    if (stray) context.addIssue({ code: 'custom', path: [stray], message });
  });

export const trialRoutes = [
  route({
    methods: ['GET', 'POST'],
    path: `${DATAFEEDS}/{datafeed_id}/_preview`,
    summary: 'The first rows that a datafeed gives its job',
    query: rangeSchema,
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: detector } = await findDatafeed(context, params.datafeed_id);
      return inDialect(FIELD_NAMES.datafeed, () => preview(detector, query, context));
    },
  }),
  route({
    methods: ['GET', 'POST'],
    path: `${DATAFEEDS}/_preview`,
    summary: 'The first rows of a datafeed that is not saved',
    query: rangeSchema,
    body: previewSchema,
    handle: ({ query, body }, context) =>
      inDialect(FIELD_NAMES.job, async () => preview(await unsavedConfig(body, context), query, context)),
  }),
  route({
    methods: ['POST'],
    path: '/_ml/scripts/_try',
    summary: 'Run a script on documents of `indices`, or through `_scripts/painless/_execute`',
    body: trialSchema,
    handle: ({ body }, { caller }) =>
      inDialect(FIELD_NAMES.trial, () => {
        const { indices, time_field, query, runtime_mappings: runtime_fields } = body;
        if (!indices) return executeScript(caller, body);
        return tryScript(caller, { indices, time_field, query, runtime_fields }, body);
      }),
  }),
];
