/** What a detector's entities would cost, estimated before it runs. */
export interface Capacity {
  entities: number;
  bytes: number;
  /** The instance's memory budget, which all its detectors share. */
  budget_bytes: number;
  /** Present if the entities do not fit: says what follows and what to change. */
  warning?: string;
}
