/** What another page already knows of the detector to make. It travels in the address. */
import { z } from 'zod';
import type { Feature } from '../../../../common/analysis';
import { FUNCTION_NAMES } from '../../../../common/functions';
import { jsonObject } from '../../../../common/spellings';
import { check } from '../../../../common/validation';
import { PATHS } from '../../../app/paths';
import { searchOf } from '../../../app/url_state';
import { clausesOf } from './clauses';
import { withSetting, type Draft } from './draft';
import { newAnalysis, newFeature } from './features';
import { kindOf } from './kinds';

const seedSchema = z.object({
  indices: z.array(z.string()),
  time_field: z.string().optional(),
  query: jsonObject.optional(),
  interval_ms: z.number().optional(),
  features: z.array(z.object({ function: z.enum(FUNCTION_NAMES), field: z.string().optional() })).optional(),
  partition: z.array(z.string()).optional(),
  /** The saved chart that it comes from, if that can show anomalies. */
  chart: z.object({ id: z.string(), title: z.string() }).optional(),
  /** What could not be carried over. */
  left_out: z.array(z.string()).optional(),
});

export type Seed = z.output<typeof seedSchema>;

export function seededPath(seed: Seed): string {
  return PATHS.create + searchOf({ seed: JSON.stringify(seed) });
}

export function parseSeed(text: string | null): Seed | undefined {
  try {
    return check(seedSchema, JSON.parse(text ?? 'null')).value;
  } catch {
    return undefined;
  }
}

export function withSeed(
  empty: Draft,
  { indices, time_field, query, interval_ms, features = [], partition = [] }: Seed,
): Draft {
  const made = features.reduce<Feature[]>((others, part) => [...others, newFeature(part, others)], []);
  const analysis = newAnalysis(made, { partition });
  const settings = {
    'source.indices': indices,
    'source.time_field': time_field,
    'source.query': query,
    interval_ms,
    analyses: made.length > 0 ? [analysis] : undefined,
  };
  return Object.entries(settings).reduce<Draft>(
    (draft, [path, value]) => (value === undefined ? draft : withSetting(draft, path, value)),
    { ...empty, kinds: [kindOf(analysis)], clauses: clausesOf(query) },
  );
}
