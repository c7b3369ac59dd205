import type { TimeRange } from '../../../common/advice';
import { enabledFeatures, splitFields, type Feature } from '../../../common/analysis';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { Row } from '../../../common/row';
import { layoutOf, type Column } from './columns';
import { checkAggregation } from '../aggregations/custom_features';
import { featuresOf, isKey } from '../needs';
import { canPushDown, groupedPlan } from './pushed_down';
import { rawPlan } from './raw';
import type { Searcher } from '../searcher';
import type { Batch } from './stride';
import { treePlan } from '../aggregations/tree_plan';
import { dictionary } from './values';
import { whereQuery } from './where_query';

export type PlanName = 'pushed_down' | 'raw' | 'aggregations';

type Read = (range: TimeRange) => AsyncGenerator<Batch>;

export interface Plan {
  name: PlanName;
  read: Read;
  /** False while a field has no mapping, since the plan may not suit the one that it gets. */
  settled: boolean;
}

/** Custom features that share their split fields. */
interface CustomGroup {
  keys: Column[];
  custom: Feature[];
}

export function customGroups({ analyses }: DetectorConfig, columns: Column[]): CustomGroup[] {
  const groups = new Map<string, CustomGroup>();
  analyses.forEach((analysis, a) => {
    const custom = enabledFeatures(analysis).filter(({ aggregation }) => aggregation);
    if (custom.length === 0) return;
    for (const feature of custom) {
      checkAggregation(
        feature.aggregation ?? {},
        `analyses.${a}.features.${analysis.features.indexOf(feature)}.aggregation`,
      );
    }
    const names = splitFields(analysis).sort();
    const keys = names.map((name) => {
      const column = columns.find((candidate) => candidate.name === name);
      if (column?.from === 'doc_values' || column?.from === 'derived') return column;
      throw new InputError(
        `analyses.${a}`,
        `OpenSearch cannot group a custom aggregation by "${name}"; split on a keyword or runtime field`,
      );
    });
    const id = JSON.stringify(names);
    groups.set(id, { keys, custom: [...(groups.get(id)?.custom ?? []), ...custom] });
  });
  return [...groups.values()];
}

/**
 * A custom aggregation cannot be put together from finer groups. So it is searched apart, and each value is put
 * on the first row of its interval and entity.
 */
function joined(main: Read, side: Read, keys: Column[], intervalMs: number): Read {
  const idOf = ({ time, fields }: Row): string =>
    JSON.stringify([intervalStart(time, intervalMs), ...keys.map(({ name }) => fields[name])]);
  return async function* (range) {
    const batches = side(range);
    const waiting = new Map<string, Row>();
    let known = range.start;
    for await (const batch of main(range)) {
      while (known <= (batch.items.at(-1)?.time ?? -Infinity)) {
        const next = await batches.next();
        if (next.done) break;
        for (const row of next.value.items) waiting.set(idOf(row), row);
        known = next.value.completeUntil;
      }
      for (const row of batch.items) {
        const id = idOf(row);
        const values = waiting.get(id)?.aggregations;
        if (waiting.delete(id)) row.aggregations = Object.assign(row.aggregations ?? dictionary(), values);
      }
      yield batch;
    }
  };
}

export async function planOf(searcher: Searcher, config: DetectorConfig, forceRaw: boolean): Promise<Plan> {
  if (config.source.aggregations)
    return { name: 'aggregations', read: treePlan(searcher, config), settled: true };
  const { time, columns } = await layoutOf(searcher, config);
  if (!time)
    searcher.warn(`There is no data, because no index has the time field ${config.source.time_field}.`);
  const settled = time !== undefined && columns.every(({ mapping, script }) => mapping ?? script);
  const groups = customGroups(config, columns);
  const isRaw = forceRaw || !canPushDown(config, columns);
  const keys = columns.filter(({ roles }) => isKey(roles));
  const summarized = columns.filter(({ roles }) => roles.has('metric') || roles.has('tally'));
  const inline = isRaw ? undefined : groups.find((group) => group.keys.length === keys.length);
  const filters = new Map(
    featuresOf(config).flatMap(({ id, where }) => (where ? [[id, whereQuery(where, columns)]] : [])),
  );
  let read = isRaw
    ? rawPlan(searcher, config, columns)
    : groupedPlan(searcher, config, { keys, summarized, custom: inline?.custom ?? [], filters });
  for (const group of groups.filter((candidate) => candidate !== inline)) {
    read = joined(
      read,
      groupedPlan(searcher, config, { ...group, summarized: [] }),
      group.keys,
      config.interval_ms,
    );
  }
  return { name: isRaw ? 'raw' : 'pushed_down', read, settled };
}
