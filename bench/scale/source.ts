import { readings } from '../../test/support/jobs';
import { createIndex, opensearch } from '../../test/support/opensearch';
import type { Trial } from './trial';

const BULK_SIZE = 20_000;

export type Data = Pick<Trial, 'source' | 'hosts' | 'intervalMs' | 'from' | 'to'>;

/** Loads the readings, two requests at a time, and leaves no merge to run during a measurement. */
export async function loadSource({ source, hosts, intervalMs, from, to }: Data): Promise<void> {
  await createIndex(source, { time: 'date', host: 'keyword', value: 'double' });
  await opensearch('PUT', `/${source}/_settings`, { refresh_interval: -1, 'translog.durability': 'async' });
  const documents = readings({ from, to, everyMs: intervalMs, hosts });
  const nextBody = (): string => {
    let body = '';
    for (let count = 0; count < BULK_SIZE; count++) {
      const { done, value } = documents.next();
      if (done) break;
      body += `{"create":{}}\n${JSON.stringify(value)}\n`;
    }
    return body;
  };
  const send = async (): Promise<void> => {
    for (let body = nextBody(); body; body = nextBody()) {
      const { errors } = await opensearch('POST', `/${source}/_bulk?filter_path=errors`, body);
      if (errors) throw new Error(`Some documents could not be loaded into ${source}.`);
    }
  };
  await Promise.all([send(), send()]);
  await opensearch('POST', `/${source}/_refresh`);
  await opensearch('POST', `/${source}/_forcemerge`);
}
