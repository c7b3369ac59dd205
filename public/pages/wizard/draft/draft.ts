/** All that the wizard holds. It edits a whole configuration in place, so what no control shows is kept. */
import { modelSchema, resultOptionsSchema, type DetectorConfig } from '../../../../common/detector';
import { MINUTE } from '../../../../common/duration';
import type { JsonObject } from '../../../../common/json';
import { parse } from '../../../../common/validation';
import type { RangeText } from '../../../app/time_range';
import { clausesOf, type Clause } from './clauses';
import { kindOf, type Kind } from './kinds';

/** Each follows the data until the user decides it. */
export type Suggested =
  'kind' | 'time_field' | 'analyses' | 'interval_ms' | 'delay_ms' | 'warm_up' | 'name' | 'start';

export type Analyses = Pick<DetectorConfig, 'analyses' | 'categorization' | 'influencers'>;

export interface Script {
  name: string;
  /** A runtime field's has a `type`. */
  definition: JsonObject;
}

export interface Start {
  realTime: boolean;
  history: boolean;
  range: RangeText;
}

export interface Draft {
  config: DetectorConfig;
  decided: Partial<Record<Suggested, boolean>>;
  /** One for each analysis. */
  kinds: Kind[];
  /** What was set up under the kinds that were chosen before. */
  shelved: Partial<Record<Kind, Analyses>>;
  /** Present while the filter is visual. */
  clauses?: Clause[];
  /** They stand in for the source's, so that a name can be edited. */
  scripts: Script[];
  /** What was typed for a setting, by its path, and what is wrong with it. */
  texts: Record<string, { text: string; problem?: string }>;
  /** JSON that was pasted, and whether its box is in view. */
  pasted?: string;
  pasting?: boolean;
  start: Start;
}

export function draftOf(config: DetectorConfig): Draft {
  const { query, script_fields, runtime_fields } = config.source;
  const scripts = [script_fields, runtime_fields].flatMap((fields) => Object.entries(fields ?? {}));
  return {
    config,
    decided: {
      kind: true,
      time_field: true,
      analyses: true,
      interval_ms: true,
      delay_ms: true,
      warm_up: true,
      name: true,
    },
    kinds: config.analyses.map(kindOf),
    shelved: {},
    clauses: clausesOf(query),
    scripts: scripts.map(([name, definition]) => ({ name, definition })),
    texts: {},
    start: { realTime: true, history: false, range: { from: 'now-30d', to: 'now' } },
  };
}

export function emptyDraft(timeZone: string): Draft {
  const config = {
    name: '',
    description: '',
    groups: [],
    source: { indices: [], time_field: '' },
    interval_ms: 10 * MINUTE,
    delay_ms: MINUTE,
    latency_ms: 0,
    analyses: [],
    influencers: [],
    model: { ...parse(modelSchema, {}), time_zone: timeZone },
    results: parse(resultOptionsSchema, {}),
  };
  return { ...draftOf(config), decided: {}, kinds: ['metrics'] };
}

export const isWithin = (path: string, parent: string): boolean =>
  path === parent || path.startsWith(`${parent}.`);

export function valueAt(root: unknown, path: string): unknown {
  return path.split('.').reduce((node, key) => (node as JsonObject | undefined)?.[key], root);
}

function replaced(node: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const child = replaced((node as JsonObject | undefined)?.[key], rest, value);
  return Array.isArray(node)
    ? node.map((item, index) => (String(index) === key ? child : item))
    : { ...(node as JsonObject), [key]: child };
}

const DECISIONS: Array<[RegExp, Suggested[]]> = [
  [/^(analyses|categorization|influencers)/, ['kind', 'analyses']],
  [/^source\.time_field$/, ['time_field']],
  [/^interval_ms$/, ['interval_ms']],
  [/^delay_ms$/, ['delay_ms']],
  [/^model\.warm_up$/, ['warm_up']],
  [/^name$/, ['name']],
];

/** The user's decision on the setting at a dotted path. */
export function withSetting(draft: Draft, path: string, value: unknown): Draft {
  const decisions = DECISIONS.find(([pattern]) => pattern.test(path))?.[1] ?? [];
  return {
    ...draft,
    config: replaced(draft.config, path.split('.'), value) as DetectorConfig,
    decided: { ...draft.decided, ...Object.fromEntries(decisions.map((name) => [name, true])) },
    texts: Object.fromEntries(Object.entries(draft.texts).filter(([at]) => !isWithin(at, path))),
  };
}

/** Switches the kind of a new detector. Switching back restores what was set up. */
export function withKind(draft: Draft, kind: Kind): Draft {
  const { analyses, categorization, influencers } = draft.config;
  const { decided, kinds, config } = withSetting(draft, 'analyses', analyses);
  if (kind === kinds[0]) return { ...draft, pasting: false, decided: { ...draft.decided, kind: true } };
  const shelved = {
    ...draft.shelved,
    [kinds[0]]: draft.decided.analyses ? { analyses, categorization, influencers } : undefined,
  };
  const restored = shelved[kind];
  return {
    ...draft,
    shelved,
    pasting: false,
    texts: Object.fromEntries(
      Object.entries(draft.texts).filter(([at]) => !/^(analyses|categorization)/.test(at)),
    ),
    kinds: [kind, ...(restored?.analyses.slice(1).map(kindOf) ?? [])],
    decided: { ...decided, analyses: restored !== undefined },
    config: { ...config, categorization: undefined, ...restored },
  };
}
