import {
  outlooksSchema,
  seriesForecastSchema,
  type Forecasters,
  type Outlooks,
} from '../../../../common/app/forecasts';
import { compareCrossings } from '../../../../common/projection/crossing';
import { route } from '../../http/route';
import { containing } from '../views/patterns';
import { seriesForecast } from './series';

const SOONEST = 3;

export const appForecastRoutes = [
  route({
    methods: ['GET'],
    path: '/app/forecasters',
    summary: 'List forecasters, the nearest to its limit first',
    async handle(_, { catalog, jobs, store }): Promise<Forecasters> {
      const forecasters = await catalog.list('forecasters');
      const ids = forecasters.map(({ id }) => id);
      const [profiles, rankings] = await Promise.all([
        jobs.profiles(forecasters),
        store.outlooks.rankings(ids, { now: Date.now(), size: SOONEST }),
      ]);
      const rows = forecasters.map((forecaster, position) => {
        const { count = 0, outlooks: soonest = [] } = rankings.get(forecaster.id) ?? {};
        return {
          forecaster,
          profile: profiles[position],
          right: catalog.rightTo(forecaster),
          count,
          soonest,
        };
      });
      return {
        forecasters: rows.sort((a, b) => compareCrossings(a.soonest[0]?.crossing, b.soonest[0]?.crossing)),
      };
    },
  }),
  route({
    methods: ['POST'],
    path: '/app/forecasts/outlooks',
    summary: 'Rank the series of forecasters by how soon they reach their limit',
    body: outlooksSchema,
    async handle({ body: { forecaster, search, offset, size } }, { catalog, store }): Promise<Outlooks> {
      const forecasters = forecaster ? [await catalog.get(forecaster)] : await catalog.list('forecasters');
      const pattern = search === '' ? undefined : containing(search);
      const ids = forecasters.map(({ id }) => id);
      return store.outlooks.ranking(ids, { now: Date.now(), pattern, from: offset, size });
    },
  }),
  route({
    methods: ['POST'],
    path: '/app/forecasts/series',
    summary: 'Forecast one series of a detector or a forecaster, with backtests if asked',
    body: seriesForecastSchema,
    handle: ({ body }, context) => seriesForecast(body, context),
  }),
];
