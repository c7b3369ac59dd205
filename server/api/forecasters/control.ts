import type { Detector } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { ConflictError } from '../../../common/errors';
import type { Feed } from '../../../common/run';
import { backtestSpan } from '../../jobs/forecasts/origins';
import { trainingSpan } from '../../jobs/runs/spans';
import { dueUntil } from '../../jobs/runs/timetable';
import { dataRange } from '../../source/advice/probes';
import { requireFeatures, startRealTime } from '../catalog/starting';
import type { Context } from '../context';
import { route } from '../http/route';
import { findForecaster, FORECASTERS } from './family';

/** Up to now, or to where the data ends, with as much before the first forecast as real time would read. */
async function backtestRange(forecaster: Detector, { caller }: Context): Promise<Required<Feed>> {
  const { source, interval_ms: interval } = forecaster;
  const due = dueUntil(forecaster, Date.now());
  const data = await dataRange(caller, source, { end: due });
  const until = data ? intervalStart(data.latest, interval) + interval : due;
  const span = (await trainingSpan(caller, forecaster, until)) + backtestSpan(forecaster) * interval;
  return { from: until - span, until };
}

export const controlRoutes = [
  route({
    methods: ['POST'],
    path: `${FORECASTERS}/{id}/_start`,
    summary: 'Start real time',
    async handle({ params }, context) {
      await startRealTime((await findForecaster(context, params.id, 'change')).value, context);
      return { _id: params.id };
    },
  }),
  route({
    methods: ['POST'],
    path: `${FORECASTERS}/{id}/_stop`,
    summary: 'Stop real time, and a backtest that is under way',
    async handle({ params }, context) {
      const { value: forecaster } = await findForecaster(context, params.id, 'change');
      const { jobs, user: by } = context;
      await Promise.all([jobs.stop(forecaster, { by }), jobs.stopHistorical(forecaster, { by })]);
      return { _id: forecaster.id };
    },
  }),
  route({
    methods: ['POST'],
    path: `${FORECASTERS}/{id}/_run_once`,
    summary: 'Start a backtest',
    async handle({ params }, context) {
      const { value: forecaster } = await findForecaster(context, params.id, 'change');
      requireFeatures(forecaster);
      if ((await context.store.runs.live(forecaster.id))?.open)
        throw new ConflictError(`${forecaster.name} runs in real time; stop it before a backtest`);
      const range = await backtestRange(forecaster, context);
      const { task_id } = await context.jobs.startHistorical(forecaster, { ...range, by: context.user });
      return { task_id };
    },
  }),
];
