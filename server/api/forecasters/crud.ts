import { z } from 'zod';
import { configOf, type Detector } from '../../../common/detector';
import { UserError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { flag, whole } from '../../../common/spellings';
import { withUnsaid } from '../../dialects/detectors/translate';
import { describeForecaster } from '../../dialects/forecasters/describe';
import { forecasterBodySchema } from '../../dialects/forecasters/schema';
import { translateForecaster } from '../../dialects/forecasters/translate';
import type { Versioned } from '../../store/store';
import { takeOverFields } from '../access/ownership';
import { sameButForRules } from '../catalog/changes';
import type { Context } from '../context';
import { checkDetector, requireRevision, writeFields } from '../detectors/crud';
import { describeJob, describeTask, latestRuns } from '../detectors/tasks';
import { Reply, route } from '../http/route';
import { findForecaster, FORECASTERS } from './family';

function envelope({ value, _version, _seq_no, _primary_term }: Versioned<Detector>): JsonObject {
  return { _id: value.id, _version, _seq_no, _primary_term, forecaster: describeForecaster(value) };
}

async function requireIdle(context: Context, id: string): Promise<void> {
  const { live, historical } = await latestRuns(context, id);
  if (!live?.open && !historical?.open) return;
  throw new UserError(
    `${live?.open ? 'Job' : 'Run once'} is running: ${id}. Stop the forecaster first.`,
    400,
  );
}

export const crudRoutes = [
  route({
    methods: ['POST'],
    path: FORECASTERS,
    summary: 'Create a forecaster',
    query: z.strictObject(writeFields),
    body: forecasterBodySchema,
    async handle({ query, body }, context) {
      const { config, extras } = translateForecaster(body, query);
      await checkDetector(config, context);
      const created = await context.catalog.create(config, { name: 'forecasters', extras });
      return new Reply(201, envelope(created), { location: `${FORECASTERS}/${created.value.id}` });
    },
  }),
  route({
    methods: ['PUT'],
    path: `${FORECASTERS}/{id}`,
    summary: 'Replace a forecaster. While it runs, only its limit can change',
    query: z.strictObject({
      ...writeFields,
      ...takeOverFields,
      if_seq_no: whole(0).optional(),
      if_primary_term: whole(0).optional(),
    }),
    body: forecasterBodySchema,
    async handle({ params, query, body }, context) {
      const { value: current, _seq_no, _primary_term } = await findForecaster(context, params.id, 'change');
      const { config: said, extras } = translateForecaster(body, query);
      const config = withUnsaid(said, current);
      if (!sameButForRules(configOf(current), config)) await requireIdle(context, current.id);
      const ifRevision = { _seq_no, _primary_term };
      requireRevision(ifRevision, query);
      await checkDetector(config, context);
      const options = { extras, ifRevision, takeOver: query.take_over };
      return envelope(await context.catalog.update(current, config, options));
    },
  }),
  route({
    methods: ['GET'],
    path: `${FORECASTERS}/{id}`,
    summary: 'Get a forecaster, with its job and tasks if asked',
    query: z.strictObject({ job: flag.default(false), task: flag.default(false) }),
    async handle({ params, query }, context) {
      const found = await findForecaster(context, params.id);
      const { value: forecaster } = found;
      const { live, historical } = query.job || query.task ? await latestRuns(context, params.id) : {};
      const notStarted = { forecaster_id: forecaster.id, state: 'INACTIVE_NOT_STARTED' };
      return {
        ...envelope(found),
        rest_status: 'OK',
        ...(query.job &&
          live && { forecaster_job: describeJob(live, forecaster, context.settings.lease_duration) }),
        ...(query.task && {
          realtime_task: live ? describeTask(live, forecaster) : notStarted,
          run_once_task: historical ? describeTask(historical, forecaster) : null,
        }),
      };
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${FORECASTERS}/{id}`,
    summary: 'Delete a stopped forecaster. Its results stay',
    async handle({ params }, context) {
      const { value: forecaster } = await findForecaster(context, params.id, 'change');
      await requireIdle(context, forecaster.id);
      return { ...(await context.jobs.remove(forecaster)), _id: forecaster.id };
    },
  }),
];
