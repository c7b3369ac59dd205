import { z } from 'zod';
import { InputError } from '../../../common/errors';
import { limitSentence } from '../../../common/forecaster_wording';
import { route } from '../http/route';
import { pageOf, pagingFields } from '../ml/paging';
import { findForecaster, FORECASTERS } from './family';

export const limitsRoute = route({
  methods: ['GET'],
  path: `${FORECASTERS}/{id}/limits`,
  summary: 'When each entity reaches the limit, the soonest first',
  query: z.strictObject({ from: pagingFields.from, size: pagingFields.size }),
  async handle({ params, query }, context) {
    const { value: forecaster } = await findForecaster(context, params.id);
    const { limit } = forecaster.forecast ?? {};
    if (!limit) throw new InputError('limit', 'the forecaster has none; give it one');
    const page = { now: Date.now(), ...pageOf(query) };
    const { count, outlooks } = await context.store.outlooks.ranking([forecaster.id], page);
    return {
      limit,
      count,
      series: outlooks.map(({ series_id, entity, last, crossing }) => ({
        series_id,
        entity,
        last_value: last,
        ...crossing,
        sentence: crossing && limitSentence(forecaster, entity, crossing, limit),
      })),
    };
  },
});
