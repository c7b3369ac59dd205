import { Counter, Gauge, Registry } from 'prom-client';
import { incidentQuerySchema } from '../../../common/incident';
import { SEVERITIES } from '../../../common/result';
import type { Context } from '../context';
import { Reply, route } from '../http/route';
import { listIncidents } from '../incidents/list';
import {
  OF_DETECTORS,
  OF_INCIDENTS,
  OF_NODES,
  type DetectorFacts,
  type Family,
  type OpenIncidents,
} from './families';

function register<Subject>(
  registry: Registry,
  families: Array<Family<Subject>>,
  subjects: Subject[],
  naming: Family<Subject>['labels'],
): void {
  for (const { name, help, value, labels } of families) {
    const readers = Object.entries({ ...naming, ...labels });
    const options = {
      name: `driftwood_${name}`,
      help,
      labelNames: readers.map(([label]) => label),
      registers: [registry],
    };
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const subject of subjects) {
      const amount = value(subject);
      if (amount === undefined) continue;
      metric.inc(Object.fromEntries(readers.map(([label, read]) => [label, read(subject)])), Number(amount));
    }
  }
}

async function detectorFacts({ catalog, jobs, alerts }: Context): Promise<DetectorFacts[]> {
  const detectors = await catalog.list('all');
  const [profiles, deliveries] = await Promise.all([
    jobs.profiles(detectors),
    alerts.deliveryCounts(detectors),
  ]);
  return detectors.map((detector, d) => ({ ...profiles[d], detector, alerts: deliveries[d] }));
}

/** Counted by the list of incidents, and so by what the caller may see of each. */
async function openIncidents(context: Context): Promise<OpenIncidents[]> {
  const countFrom = async (severity?: string): Promise<number> =>
    (await listIncidents(incidentQuerySchema.parse({ state: 'open', severity, size: 0 }), context)).total;
  const all = await countFrom();
  const orWorse = await Promise.all(
    SEVERITIES.map(({ name, from }) => (from === 0 || all === 0 ? all : countFrom(name))),
  );
  return SEVERITIES.map(({ name }, s) => ({
    severity: name,
    count: Math.max(0, orWorse[s] - (orWorse[s - 1] ?? 0)),
  }));
}

export const metricsRoute = route({
  methods: ['GET'],
  path: '/metrics',
  summary: "Metrics of the caller's detectors and of all instances, in Prometheus's text format",
  async handle(_, context) {
    const [detectors, incidents, nodes] = await Promise.all([
      detectorFacts(context),
      openIncidents(context),
      context.jobs.stats(),
    ]);
    // One for each request: callers see different detectors, and the library's global one belongs to the host.
    const registry = new Registry();
    register(registry, OF_DETECTORS, detectors, { detector: ({ detector }) => detector.id });
    register(registry, OF_INCIDENTS, incidents, { severity: ({ severity }) => severity });
    // Prometheus keeps the label `instance` for the address that it scrapes.
    register(registry, OF_NODES, nodes, { node: ({ instance }) => instance });
    return new Reply(200, await registry.metrics(), { 'content-type': registry.contentType });
  },
});
