import { messageOf } from '../../common/errors';
import { Reply, route } from './http/route';

export const healthRoute = route({
  methods: ['GET'],
  path: '/health',
  summary: '200 once Driftwood can reach its indices, else 503',
  anonymous: true,
  async handle(_, { store, logger }) {
    try {
      const ready = !Object.values(await store.health()).includes('red');
      return new Reply(ready ? 200 : 503, { status: ready ? 'ok' : 'unavailable' });
    } catch (error) {
      // The route needs no credentials, so the reason goes only to the log.
      logger.warn(`Health check failed: ${messageOf(error)}`);
      return new Reply(503, { status: 'unavailable' });
    }
  },
});
