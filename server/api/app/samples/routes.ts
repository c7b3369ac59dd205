import type { SampleCard } from '../../../../common/app/samples';
import { NotFoundError } from '../../../../common/errors';
import type { Context } from '../../context';
import { route } from '../../http/route';
import { DISKS } from './disks';
import { FLEET, UPLOADS } from './entities';
import { addSample, detectorIdOf, findSample, removeSample } from './installation';
import { LOGS } from './logs';
import { HOST_HEALTH, HTTP_RESPONSES, ORDERS } from './metrics';
import { sketchOf, type Sample } from './sample';
import { indexOf } from './sample_index';
import { addWatchable, findWatchable, removeWatchable } from './watchable';
import { WEB_LOGS } from './web_logs';

export const SAMPLES = [HTTP_RESPONSES, ORDERS, HOST_HEALTH, FLEET, UPLOADS, LOGS, DISKS];

const sketches = new Map<Sample, SampleCard['sketch']>();

function sampleNamed(id: string): Sample {
  const sample = SAMPLES.find((candidate) => candidate.id === id);
  if (!sample)
    throw new NotFoundError(
      `There is no sample ${id}; choose one of ${[...SAMPLES, WEB_LOGS].map((each) => each.id).join(', ')}`,
    );
  return sample;
}

async function cardOf(sample: Sample, context: Context): Promise<SampleCard> {
  const { id, title, kind, story } = sample;
  const { state } = await findSample(sample, context);
  const sketch = sketches.get(sample) ?? sketchOf(sample);
  sketches.set(sample, sketch);
  return {
    id,
    title,
    kind,
    story,
    forecasts: sample.detector.forecast !== undefined,
    state,
    sketch,
    index: indexOf(sample, context),
    detector_id: detectorIdOf(sample),
  };
}

export const sampleRoutes = [
  route({
    methods: ['GET'],
    path: '/app/samples',
    summary: 'List the samples, and whether each is added',
    handle: async (_, context) => ({
      samples: await Promise.all(SAMPLES.map((sample) => cardOf(sample, context))),
      web_logs: await findWatchable(WEB_LOGS, context),
    }),
  }),
  route({
    methods: ['PUT'],
    path: '/app/samples/{id}',
    summary: 'Add a sample and start its detector if it has one, or finish doing so',
    async handle({ params }, context) {
      if (params.id === WEB_LOGS.id) {
        await addWatchable(WEB_LOGS, context);
        return findWatchable(WEB_LOGS, context);
      }
      const sample = sampleNamed(params.id);
      await addSample(sample, context);
      return cardOf(sample, context);
    },
  }),
  route({
    methods: ['DELETE'],
    path: '/app/samples/{id}',
    summary: "Remove a sample's detector, results and index",
    handle: ({ params }, context) =>
      params.id === WEB_LOGS.id
        ? removeWatchable(WEB_LOGS, context)
        : removeSample(sampleNamed(params.id), context),
  }),
];
