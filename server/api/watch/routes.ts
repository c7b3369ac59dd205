import { z } from 'zod';
import { flag } from '../../../common/spellings';
import { watchRequestSchema } from '../../../common/watch';
import { answerOf } from '../app/answer';
import { route } from '../http/route';
import { makeWatch, removeWatch } from './making';
import { listOffers } from './offers';
import { startAgain, stopAll } from './running';
import { changeable, findWatch, listWatches, plannedReply, watchReply } from './seen';
import { inRequestTerms } from './stored';

const WATCH = '/watch/{watch_id}';

export const watchRoutes = [
  route({
    methods: ['POST'],
    path: '/watch',
    summary: 'Plan, create, train and start the detectors that suit some indices, unless that was done',
    query: z.strictObject({ dry_run: flag.default(false) }),
    body: watchRequestSchema,
    async handle({ query, body }, context) {
      const dry_run = query.dry_run || body.dry_run;
      const watch = await makeWatch({ ...body, dry_run }, context).catch(inRequestTerms);
      return dry_run ? plannedReply(watch) : watchReply(watch, context);
    },
  }),
  route({
    methods: ['GET'],
    path: '/watch',
    summary: 'List the watches, with their detectors and progress',
    handle: async (_, context) => ({ watches: await listWatches(context) }),
  }),
  route({
    methods: ['GET'],
    path: WATCH,
    summary: 'A watch, with its detectors and progress',
    handle: async ({ params }, context) => watchReply(await findWatch(params.watch_id, context), context),
  }),
  route({
    methods: ['POST'],
    path: `${WATCH}/_stop`,
    summary: 'Stop all detectors of a watch. They keep their models',
    async handle({ params }, context) {
      const watch = await findWatch(params.watch_id, context);
      await stopAll(await changeable(watch, context), context);
      return watchReply(watch, context);
    },
  }),
  route({
    methods: ['POST'],
    path: `${WATCH}/_start`,
    summary: 'Start all detectors of a watch',
    async handle({ params }, context) {
      const watch = await findWatch(params.watch_id, context);
      await startAgain(watch, await changeable(watch, context), context);
      return watchReply(watch, context);
    },
  }),
  route({
    methods: ['DELETE'],
    path: WATCH,
    summary: 'Delete a watch with its detectors, their results and their incidents',
    handle: async ({ params }, context) => ({
      deleted: await removeWatch(await findWatch(params.watch_id, context), context),
    }),
  }),
];

export const watchOfferRoute = route({
  methods: ['POST'],
  path: '/app/offers',
  summary: 'List the indices that could be watched',
  body: z.strictObject({ search: z.string().max(255) }),
  handle: ({ body }, context) => answerOf(() => listOffers(body.search, context)),
});
