/** From a request to watch an index to last week's incidents: `npm run bench:watch [-- SEEDS [ESTATE...]]`. */
import { DAY, HOUR, intervalStart, MINUTE, WEEK } from '../common/duration';
import type { Incident, IncidentList } from '../common/incident';
import type { Watch } from '../common/watch';
import { startDriftwood, type Driftwood } from '../test/support/driftwood';
import { createIndex, deleteIndices, indexDocuments, provideOpenSearch } from '../test/support/opensearch';
import { until } from '../test/support/until';
import type { Estate } from './watch/estate';
import { market, office, shop, traces, web } from './watch/events';
import { fleet, gauges } from './watch/metrics';

const ESTATES: Record<string, Estate> = { web, shop, market, office, traces, fleet, gauges };
const DOCUMENTS = 200_000;
const FIRST_SEED = 101;

/** For 45 minutes on the last weekday afternoon that is two days past. */
function faultBefore(now: number): { start: number; end: number } {
  let day = intervalStart(now, DAY) - 2 * DAY;
  while ([0, 6].includes(new Date(day).getUTCDay())) day -= DAY;
  return { start: day + 13 * HOUR + 7 * MINUTE, end: day + 13 * HOUR + 52 * MINUTE };
}

async function watched(driftwood: Driftwood, index: string): Promise<[Watch, Incident[], seconds: number]> {
  const began = Date.now();
  const watch = await driftwood.api<Watch>('POST', '/watch', { indices: [index] });
  const isDone = async (): Promise<boolean> =>
    (await driftwood.api<Watch>('GET', `/watch/${watch.id}`)).state === 'watching';
  await until(isDone, { timeoutMs: 20 * MINUTE, everyMs: 500 });
  const { incidents } = await driftwood.api<IncidentList>('GET', `/incidents?from=${began - WEEK}&size=1000`);
  return [watch, incidents, Math.round((Date.now() - began) / 100) / 10];
}

/** The first seed has the fault, and the others are healthy. */
async function measure(driftwood: Driftwood, name: string, seeds: number): Promise<object> {
  const { mapping, blamed, documents } = ESTATES[name];
  const [seconds, healthy] = [[] as number[], [] as number[]];
  let faulty = {};
  for (let run = 0; run <= seeds; run++) {
    const [end, index] = [Date.now(), `${driftwood.prefix}_${name}`];
    const fault = run === 0 ? faultBefore(end) : undefined;
    await createIndex(index, mapping);
    await indexDocuments(
      index,
      documents({ start: end - 10 * DAY, end, documents: DOCUMENTS, seed: FIRST_SEED + run, fault }),
    );
    const [watch, incidents, took] = await watched(driftwood, index);
    seconds.push(took);
    const own = incidents.filter(({ start, end }) => fault && start < fault.end && end > fault.start);
    for (const { start, score, sentence } of incidents.slice(0, 10))
      console.log(`  ${name} ${run}: ${new Date(start).toISOString()} ${Math.round(score)} ${sentence}`);
    if (fault) {
      const names = ({ sentence }: Incident): boolean =>
        blamed.some((value) => new RegExp(`${value}\\b`).test(sentence));
      faulty = {
        detectors: watch.detectors.length,
        'incidents of the fault': own.length,
        'place named': own.some(names),
        'others that week': incidents.length - own.length,
      };
    } else healthy.push(incidents.length);
    await driftwood.api('DELETE', `/watch/${watch.id}`);
    await deleteIndices(index);
  }
  return { ...faulty, 'in healthy weeks': healthy.join(' '), seconds: seconds.join(' ') };
}

async function main([seeds = '3', ...names]: string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(ESTATES, name));
  if (unknown) throw new Error(`There is no estate "${unknown}". Use ${Object.keys(ESTATES).join(', ')}.`);
  const stop = await provideOpenSearch();
  const driftwood = await startDriftwood();
  try {
    const rows: Record<string, object> = {};
    for (const name of names.length > 0 ? names : Object.keys(ESTATES))
      rows[name] = await measure(driftwood, name, Number(seeds));
    console.table(rows);
  } finally {
    await driftwood.cleanUp();
    await stop();
  }
}

void main(process.argv.slice(2)).then(() => process.exit());
