/** Estates whose documents are readings, every five minutes. One host's processor gets pinned. */
import { intervalStart, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { isDuring, logNormal, pareto, rhythm, type Estate, type Request } from './estate';

const BEAT = 5 * MINUTE;

type Reading = [time: number, host: string, values: Record<string, number>];

function* readings({ start, end, documents, seed, fault }: Request, rowsEach: number): Generator<Reading> {
  const random = new Random(seed);
  const load = rhythm(0.5, 0.7);
  const hosts = Array.from({ length: Math.round((documents * BEAT) / (end - start) / rowsEach) }, () => ({
    ...{ size: logNormal(random, 1, 0.3), drift: 0, memory: 0, sent: 0 },
  }));
  for (let time = intervalStart(start, BEAT) + BEAT; time < end; time += BEAT) {
    for (const [h, host] of hosts.entries()) {
      host.drift = 0.9 * host.drift + 0.04 * random.normal();
      host.memory = 0.995 * host.memory + 0.002 * random.normal();
      const busy = host.size * load(time) * Math.exp(host.drift);
      // A restart about once in three weeks.
      host.sent =
        (random.next() < 1 / 6000 ? 0 : host.sent) + Math.round(logNormal(random, 1e7 * busy, 0.25));
      const cpu =
        h === 4 && isDuring(time, fault)
          ? 97 + random.next()
          : Math.min(100, logNormal(random, 20 * busy, 0.12));
      const wait = logNormal(random, 3, 0.3) * (random.next() < 0.03 ? pareto(random, 1, 2) : 1);
      yield [
        time,
        `host-${h}`,
        {
          cpu_pct: cpu,
          memory_bytes: 4e9 * host.size * (1 + host.memory),
          disk_wait_ms: wait,
          sent_bytes_total: host.sent,
        },
      ];
    }
  }
}

export const fleet: Estate = {
  mapping: { '@timestamp': 'date', host: 'keyword', cpu_pct: 'float' },
  blamed: ['host-4'],
  *documents(request) {
    for (const [time, host, values] of readings(request, 1)) yield { '@timestamp': time, host, ...values };
  },
};

/** The same, with a row for each name and value. */
export const gauges: Estate = {
  mapping: { '@timestamp': 'date', value: 'double' },
  blamed: ['host-4'],
  *documents(request) {
    for (const [time, host, values] of readings(request, 4))
      for (const [name, value] of Object.entries(values)) yield { '@timestamp': time, host, name, value };
  },
};
