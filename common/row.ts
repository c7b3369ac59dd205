/** Statistics of a field over the documents that a pushed-down row stands for. */
export interface Summary {
  /** How many values there were. The other members are meaningful only for numeric fields with a count above 0. */
  count: number;
  sum: number;
  min: number;
  max: number;
  /** Population variance; given where a feature needs it. */
  variance?: number;
}

/** Several values of one field are joined by commas; a geo point is `"lat,lon"`. */
export type FieldValue = string | number | boolean;

/** The engine's input: one document, or a group of documents that OpenSearch has aggregated. */
export interface Row {
  time: number;
  /** How many events the row stands for. */
  count: number;
  /** By field name; without a prototype, since names are users' text. A missing field is absent. */
  fields: Record<string, FieldValue | undefined>;
  /** By field name. Where a field has a summary, metric functions read that and not `fields`. */
  summaries?: Record<string, Summary | undefined>;
  /** By field name: the values that a `where` tests, if `fields` has them joined or with other digits. */
  tested?: Record<string, FieldValue[] | undefined>;
  /** By feature id: the value of a custom aggregation, or how many of the events meet the feature's `where`. */
  aggregations?: Record<string, number | undefined>;
  /** The categorization field's tokens, where the cluster's `_analyze` made them. */
  tokens?: string[];
}
