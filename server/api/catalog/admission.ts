import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { Settings } from '../../../common/settings';
import { checkSourceSettings } from '../../source/advice/check';

interface Surroundings {
  settings: Settings;
  catalog: { filters: { get(id: string): Promise<unknown> } };
}

/** What the schema cannot know: the administrator's limits, and whether the filter lists exist. */
export async function checkAdmission(
  config: DetectorConfig,
  { settings, catalog }: Surroundings,
): Promise<void> {
  const filterIds = new Set<string>();
  for (const [a, analysis] of config.analyses.entries()) {
    const limits = [
      ['features', analysis.features, 'max_features'],
      ['partition', analysis.partition, 'max_category_fields'],
    ] as const;
    for (const [field, { length }, setting] of limits) {
      if (length <= settings[setting]) continue;
      const problem = `has ${length} entries and the limit is ${settings[setting]}; remove some or raise driftwood.${setting}`;
      throw new InputError(`analyses.${a}.${field}`, problem);
    }
    for (const [r, { scope }] of analysis.rules.entries()) {
      for (const [s, { filter_id: id }] of scope.entries()) {
        if (!filterIds.has(id) && !(await catalog.filters.get(id))) {
          throw new InputError(
            `analyses.${a}.rules.${r}.scope.${s}.filter_id`,
            `there is no filter list "${id}"; create it first`,
          );
        }
        filterIds.add(id);
      }
    }
  }
  if (config.source.indices.length > 0) checkSourceSettings(config);
}
