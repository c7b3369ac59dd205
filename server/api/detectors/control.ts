import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { ConflictError, InputError, UserError } from '../../../common/errors';
import { flag, instant } from '../../../common/spellings';
import type { Context } from '../context';
import { route } from '../http/route';
import { requireFeatures, startRealTime } from '../catalog/starting';
import { DETECTORS, lookUp } from './lookup';

const rangeSchema = z.strictObject({ start_time: instant.optional(), end_time: instant.optional() });

async function startHistorical(
  detector: Detector,
  range: z.output<typeof rangeSchema>,
  context: Context,
): Promise<string> {
  const { start_time: from, end_time: until } = range;
  if (from === undefined) throw new InputError('start_time', 'is required for a historical analysis');
  if (until === undefined) throw new InputError('end_time', 'is required for a historical analysis');
  if (until <= from) throw new InputError('end_time', 'must be after start_time');
  requireFeatures(detector);
  try {
    return (await context.jobs.startHistorical(detector, { from, until, by: context.user })).task_id;
  } catch (error) {
    throw error instanceof ConflictError ? new UserError(error.message, 400) : error;
  }
}

export const controlRoutes = [
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/_start`,
    summary: 'Start real time or, with a range, a historical analysis',
    query: z.strictObject({ historical: flag.default(false) }),
    body: rangeSchema,
    async handle({ params, query, body }, context) {
      const { value: detector } = await lookUp(context, params.id, 'change');
      if (query.historical || Object.keys(body).length > 0)
        return { _id: await startHistorical(detector, body, context) };
      await startRealTime(detector, context);
      return { _id: detector.id };
    },
  }),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/_stop`,
    summary: 'Stop real time, keeping the model, or the historical analysis',
    query: z.strictObject({ historical: flag.default(false) }),
    async handle({ params, query }, context) {
      const { value: detector } = await lookUp(context, params.id, 'change');
      if (!query.historical) {
        await context.jobs.stop(detector, { by: context.user });
        return { _id: detector.id };
      }
      const task = await context.jobs.stopHistorical(detector, { by: context.user });
      if (!task)
        throw new InputError(
          'historical',
          'no historical analysis is running; leave it out to stop real time',
        );
      return { _id: task.task_id };
    },
  }),
];
