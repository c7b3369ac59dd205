import { FORECAST, type ForecastParameters } from '../../forecast/parameters';
import { LIFECYCLE, type LifecycleParameters } from '../../incidents/lifecycle';
import { POLICY, type PolicyParameters } from '../../incidents/policy';
import { SCORERS, type ScorerTable } from '../../scorers/table';
import { TAIL, type TailParameters } from '../../scores/parameters';

/** All that the series model can be tuned by, stage by stage. */
export interface SeriesParameters {
  forecast: ForecastParameters;
  scorers: ScorerTable;
  tail: TailParameters;
  policy: PolicyParameters;
  lifecycle: LifecycleParameters;
  /** The size of a new forest. */
  trees: number;
}

export const SERIES: SeriesParameters = {
  forecast: FORECAST,
  scorers: SCORERS,
  tail: TAIL,
  policy: POLICY,
  lifecycle: LIFECYCLE,
  trees: 8,
};
