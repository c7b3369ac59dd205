/** A kind of log message. `category_id` starts at 1, never changes and is unique over a detector's partitions. */
export interface Category {
  category_id: number;
  /** Present with per-partition categorization. */
  partition_field_value?: string;
  /** Such as `Connection from <*> closed`. */
  template: string;
  /** Words that every member has, separated by spaces: a `match` query with `operator: and` finds the members. */
  terms: string;
  regex: string;
  grok_pattern: string;
  /** The length of the longest member. */
  max_matching_length: number;
  examples: string[];
  num_matches: number;
}

export type CategorizationStatus = 'ok' | 'warn';

/** At `soft_limit` no more examples are kept; at `hard_limit` no more categories are made. */
export type CategorizerMemoryStatus = 'ok' | 'soft_limit' | 'hard_limit';

export interface CategorizerStats {
  categorization_status: CategorizationStatus;
  categorized_doc_count: number;
  total_category_count: number;
  /** Categories with over 1% of the documents. */
  frequent_category_count: number;
  /** Categories with one document. */
  rare_category_count: number;
  /** Always 0: no category takes over the messages of another. */
  dead_category_count: number;
  /** Documents that needed a new category at the memory limit. */
  failed_category_count: number;
}

export interface PartitionCategorizerStats extends CategorizerStats {
  partition_field_value: string;
  /** Whether `stop_on_warn` ended the partition's categorization. */
  stopped: boolean;
}

/** A token of a message, as `_analyze` gives it. Offsets count UTF-16 code units. */
export interface MessageToken {
  token: string;
  start_offset: number;
  end_offset: number;
}
