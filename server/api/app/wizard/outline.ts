import type { SourceField, Suggestion } from '../../../../common/advice';
import { isSparse } from '../../../../common/app/analyses';
import type { SourceOutline } from '../../../../common/app/wizard';
import type { Cluster } from '../../../../common/cluster';
import type { DetectorConfig } from '../../../../common/detector';
import { MINUTE } from '../../../../common/duration';
import type { Source } from '../../../../common/source';
import { listFields } from '../../../source/advice/catalog';
import { pastData } from '../../../source/advice/coverage';
import { sampleDocuments } from '../../../source/advice/samples';
import { suggest } from '../../../source/advice/suggest';

const TIME_NAMES = [/^@timestamp$/, /^(timestamp|time|date|datetime|ts)$/i, /time|creat|date/i, /./];
const DOCUMENTS = 100;

function timeFieldOf(fields: SourceField[], asked: string | undefined): string | undefined {
  const names = fields.filter(({ kind }) => kind === 'date').map(({ name }) => name);
  if (asked !== undefined && fields.some(({ name }) => name === asked)) return asked;
  return TIME_NAMES.flatMap((pattern) => names.filter((name) => pattern.test(name)))[0];
}

export async function outlineOf(
  cluster: Cluster,
  { time_field: asked, ...scope }: Pick<Source, 'indices' | 'indices_options'> & { time_field?: string },
): Promise<SourceOutline> {
  const fields = await listFields(cluster, scope);
  const time_field = timeFieldOf(fields, asked);
  if (!time_field) return { fields, documents: [] };
  const source = { ...scope, time_field };
  const data = await pastData(cluster, source, Date.now());
  if (!data) return { fields, time_field, documents: [] };
  const range = { start: data.earliest, end: data.latest + 1 };
  const { documents } = await sampleDocuments(cluster, source, { range, size: DOCUMENTS });
  return { fields, time_field, data, documents };
}

const EVENT_INTERVALS = [15, 10, 5, 2].map((minutes) => minutes * MINUTE);
const ENOUGH_INTERVALS = 400;

/** One member or one kind of message is far thinner than the stream, so those get longer intervals if the data allows. */
export async function suggestTiming(cluster: Cluster, config: DetectorConfig): Promise<Suggestion> {
  const now = Date.now();
  const suggestion = await suggest(cluster, config, now);
  if (!config.categorization && !config.analyses.some(isSparse)) return suggestion;
  const data = await pastData(cluster, config.source, now);
  const span = data ? data.latest - data.earliest : 0;
  const least = EVENT_INTERVALS.find((interval) => span >= ENOUGH_INTERVALS * interval) ?? 0;
  return { ...suggestion, interval_ms: Math.max(suggestion.interval_ms, least) };
}
