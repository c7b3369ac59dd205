import type { DetectorStatus } from '../../../../common/app/detectors';
import { configOf } from '../../../../common/detector';
import { ruleSchema, type Rule } from '../../../../common/rule';
import { parse } from '../../../../common/validation';
import type { Send } from '../../../app/api';
import { detectorRoute } from '../../../detectors/changes';
import { slugOf, unusedName } from '../../../../common/names';
import { filterRoute } from '../resources';
import type { RuleDraft } from './drafts';

export interface RulePlace {
  detectorId: string;
  analysis: number;
  /** The rule as it was read, unless it is new. */
  stored?: Rule;
}

/** In the schema's order of keys, since a search gives them in any. */
const spelled = (rule: Rule): string => JSON.stringify(parse(ruleSchema, rule));

/** Puts `rule` in the place of the stored one, or takes that away. All else stays as the server has it now. */
export async function replaceRule(
  send: Send,
  { detectorId, analysis, stored }: RulePlace,
  rule: Rule | undefined,
): Promise<void> {
  const { detector } = await send<DetectorStatus>('GET', detectorRoute(detectorId));
  const config = configOf(detector);
  const rules = config.analyses[analysis]?.rules;
  const index = stored ? rules?.findIndex((each) => spelled(each) === spelled(stored)) : rules?.length;
  if (!rules || index < 0) throw new Error('The rule was changed meanwhile. Open it again.');
  rules.splice(index, 1, ...(rule ? [rule] : []));
  await send('PUT', `${detectorRoute(detectorId)}?if_updated_at=${detector.updated_at}`, config);
}

/** Makes the lists that the rule needs, and takes them back if the rule is refused. */
export async function saveRule(
  send: Send,
  place: RulePlace,
  draft: RuleDraft,
  detectorName: string,
  listIds: string[],
): Promise<void> {
  const made: string[] = [];
  const scope: Rule['scope'] = [];
  try {
    for (const { items, ...entry } of draft.scope) {
      if (items) {
        const stem = [slugOf(detectorName, 32), slugOf(entry.field, 24)].filter(Boolean).join('-') || 'list';
        entry.filter_id = unusedName(stem, [...listIds, ...made]);
        await send('PUT', filterRoute(entry.filter_id), {
          description: `Made for a rule of ${detectorName}`,
          items,
        });
        made.push(entry.filter_id);
      }
      scope.push(entry);
    }
    await replaceRule(send, place, { ...draft, scope });
  } catch (error) {
    await Promise.allSettled(made.map((id) => send('DELETE', filterRoute(id))));
    throw error;
  }
}
