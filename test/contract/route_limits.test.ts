import { Server } from '@hapi/hapi';
import { MINUTE } from '../../common/duration';
import { LIMITS } from '../../common/limits';
import { registerRoutes } from '../../server/api/routes';
import { createRouter } from '../../standalone/server/router';

test('every route that takes a large body waits minutes for it, and longer still to answer', () => {
  const server = new Server();
  registerRoutes(createRouter(server, undefined as any, undefined as any), undefined as any);
  const large = server
    .table()
    .filter(({ settings }) => Number(settings.payload?.maxBytes) > LIMITS.bodyBytes);
  expect(large.map(({ path }) => path)).toEqual(
    expect.arrayContaining([
      '/api/driftwood/app/import',
      '/api/driftwood/_ml/anomaly_detectors/{job_id}/_data',
    ]),
  );
  for (const { path, settings } of large)
    expect([path, settings.payload?.timeout, settings.timeout?.socket]).toEqual([
      path,
      5 * MINUTE,
      30 * MINUTE,
    ]);
});
