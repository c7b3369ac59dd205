/** What the pages ask of the server. Times are epoch milliseconds, and `to` is exclusive. */
import { z } from 'zod';
import { LAST_TIME } from '../duration';
import { LIMITS } from '../limits';

const time = z.number().int().min(-LAST_TIME).max(LAST_TIME);
const id = z.string().min(1).max(1024);
const search = z.string().max(100).default('');
const span = { from: time, to: time };
const inOrder = ({ from, to }: { from: number; to: number }): boolean => from < to;
const AFTER_FROM = { path: ['to'], error: 'must be after from' };

/** A historical run's id, or `latest` for each detector's newest. Real time without it. */
const history = id.optional();

/** Which anomalies. */
const scope = z
  .strictObject({
    /** Without it, all that the caller may see. */
    detectors: z.array(id).max(LIMITS.resultWindow).optional(),
    history,
    series_id: id.optional(),
    incident_id: id.optional(),
    /** Each must hold: the entity or an influencer has one of the values in the field or, negated, none. */
    filters: z
      .array(
        z.strictObject({
          name: z.string().min(1).max(255),
          values: z.array(z.string()).max(LIMITS.filterItems),
          negate: z.boolean().optional(),
        }),
      )
      .max(100)
      .default([]),
    min_score: z.number().min(0).max(100).default(0),
  })
  .prefault({});

const paging = {
  offset: z.number().int().min(0).default(0),
  size: z.number().int().min(0).max(LIMITS.resultWindow).default(10),
};
const withinWindow = ({ offset, size }: { offset: number; size: number }): boolean =>
  offset + size <= LIMITS.resultWindow;
const WINDOW = {
  path: ['offset'],
  error: `plus size must be at most ${LIMITS.resultWindow}; narrow the time range`,
};

export const QUERIES = {
  series: z
    .strictObject({
      detector: id,
      history,
      /** Without it: the analyses that have no split field, else the worst series that the filters leave. */
      series_id: id.optional(),
      /** In place of one series: a line for the whole detector, with the worst anomaly of any series. */
      whole: z.boolean().default(false),
      filters: scope.unwrap().shape.filters,
      ...span,
      /** The most steps to reduce the span to. */
      steps: z.number().int().min(1).max(2000).default(900),
    })
    .refine(inOrder, AFTER_FROM),
  incidents: z
    .strictObject({ scope, ...span, order: z.enum(['time', 'severity']).default('time'), ...paging })
    .refine(inOrder, AFTER_FROM)
    .refine(withinWindow, WINDOW),
  lanes: z
    .strictObject({
      scope,
      /** The cells' bounds. The browser works them out, since it knows the reader's time zone. */
      edges: z
        .array(time)
        .min(2)
        .max(200)
        .refine((edges) => edges.every((edge, i) => i === 0 || edge > edges[i - 1]), 'must rise'),
      by: z.union([z.enum(['detector', 'series']), z.strictObject({ field: z.string().min(1).max(255) })]),
      order: z.enum(['severity', 'occurrence']).default('severity'),
      search,
      offset: paging.offset,
      size: z.number().int().min(1).max(100).default(10),
    })
    .refine(withinWindow, WINDOW),
  marks: z
    .strictObject({ detector: id, series_id: id.optional(), filters: scope.unwrap().shape.filters, ...span })
    .refine(inOrder, AFTER_FROM),
  coverage: z
    .strictObject({
      scope,
      /** Real time and every historical analysis together, as incidents have them. */
      all_runs: z.boolean().default(false),
      ...span,
    })
    .refine(inOrder, AFTER_FROM),
  influencers: z.strictObject({ scope, ...span }).refine(inOrder, AFTER_FROM),
  entities: z.strictObject({ detector: id, history, search }),
  documents: z
    .strictObject({
      detector: id,
      history,
      ...span,
      entity: z.array(z.strictObject({ name: z.string().min(1).max(255), value: z.string() })).max(30),
    })
    .refine(inOrder, AFTER_FROM),
  extent: z.strictObject({ detector: id }),
  categories: z.strictObject({ detector: id, history }),
  listing: z.strictObject({ detectors: scope.unwrap().shape.detectors, ...span }).refine(inOrder, AFTER_FROM),
  sparklines: z.strictObject({ detectors: z.array(id).max(100), ...span }).refine(inOrder, AFTER_FROM),
};

export type ViewName = keyof typeof QUERIES;
export type QueryInput<Name extends ViewName> = z.input<(typeof QUERIES)[Name]>;
export type Query<Name extends ViewName> = z.output<(typeof QUERIES)[Name]>;
export type ScopeInput = NonNullable<z.input<typeof scope>>;
export type Scope = z.output<typeof scope>;
export type FieldFilter = Scope['filters'][number];
