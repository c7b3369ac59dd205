import { z } from 'zod';
import { alertsSchema, severitySchema, webhookTestSchema } from '../../../../common/alerts';
import { LIMITS } from '../../../../common/limits';
import type { Context } from '../../context';
import { route } from '../../http/route';
import { createMonitor, monitorsOf } from './monitors';

const ALERTS = '/app/detectors/{id}/alerts';

/** A browser says where it is. Of other clients, only the host's name is known. */
function hostUrl({ headers: { origin, host }, basePath }: Context): string {
  return (/^https?:\/\//.test(String(origin)) ? origin : `http://${String(host)}`) + basePath;
}

export const alertRoutes = [
  route({
    methods: ['GET'],
    path: ALERTS,
    summary: "A detector's alerts, without their secrets, and how sending goes",
    handle: async ({ params }, { catalog, alerts }) => alerts.status(await catalog.get(params.id)),
  }),
  route({
    methods: ['PUT'],
    path: ALERTS,
    summary: 'Set up or change alerts',
    body: alertsSchema,
    async handle({ params, body }, context) {
      const detector = await context.catalog.get(params.id, 'own');
      await context.alerts.save(detector, body, hostUrl(context));
      return context.alerts.status(detector);
    },
  }),
  route({
    methods: ['DELETE'],
    path: ALERTS,
    summary: 'Turn alerts off, and forget the webhook',
    async handle({ params }, { catalog, alerts }) {
      await alerts.removed(await catalog.get(params.id, 'own'));
      return {};
    },
  }),
  route({
    methods: ['POST'],
    path: `${ALERTS}/test`,
    summary: 'Send a test message, with the stored settings unless others are given',
    body: webhookTestSchema,
    handle: async ({ params, body }, context) =>
      context.alerts.test(await context.catalog.get(params.id, 'own'), body, hostUrl(context)),
  }),
  route({
    methods: ['POST'],
    path: '/app/monitors',
    summary: 'The Alerting monitors that watch some detectors',
    body: z.strictObject({ detectors: z.array(z.string()).max(LIMITS.resultWindow) }),
    async handle({ body }, context) {
      const wanted = new Set(body.detectors);
      return monitorsOf(
        (await context.catalog.list()).filter(({ id }) => wanted.has(id)),
        context,
      );
    },
  }),
  route({
    methods: ['POST'],
    path: '/app/detectors/{id}/monitors',
    summary: "Create an Alerting monitor on a detector's results",
    body: z.strictObject({ min_severity: severitySchema }),
    handle: async ({ params, body }, context) =>
      createMonitor(await context.catalog.get(params.id), body.min_severity, context),
  }),
];
