/** Marking an incident as expected, with or without the rules that quiet its like, and undoing that. */
import { covers } from '../../../common/access';
import { configOf, detectorSchema, type Detector } from '../../../common/detector';
import { ForbiddenError, InputError } from '../../../common/errors';
import type { Expectation, QuietingRule } from '../../../common/incident';
import { filterIdsOf, type Rule } from '../../../common/rule';
import { parse } from '../../../common/validation';
import { bucketed } from '../../engine/incidents/grouping/links';
import { covering } from '../../store/incidents';
import { sameJson } from '../../store/same_json';
import type { Context } from '../context';
import { lifted, marked, newMark } from './marks';
import { rulesQuieting } from './quieting';
import { markOf, mayRead } from './replies';
import { membersOf, type Seen } from './seen';

const NO_RIGHT = 'You may not change this detector; ask its owner to share it with the right "change".';

function changeable({ detectors }: Seen, { catalog }: Context): string[] {
  return [...detectors.values()]
    .filter((detector) => covers(catalog.rightTo(detector), 'change'))
    .map(({ id }) => id);
}

export function requireChangeable(seen: Seen, context: Context): string[] {
  const ids = changeable(seen, context);
  if (ids.length > 0) return ids;
  throw new ForbiddenError(
    'You may change none of the detectors of this incident; ask an owner to share one with the right "change".',
  );
}

async function proposals(seen: Seen, context: Context): Promise<QuietingRule[]> {
  const allowed = changeable(seen, context);
  return bucketed(await membersOf(seen, context), ({ detector_id }) => detector_id)
    .flatMap((own) => rulesQuieting(seen.detectors.get(own[0].detector_id) as Detector, own))
    .map((rule) => (allowed.includes(rule.detector_id) ? rule : { ...rule, problem: NO_RIGHT }));
}

const appliedIn = ({ expected }: Pick<Seen, 'expected'>, ids: string[]): QuietingRule[] =>
  expected.flatMap(({ rules }) => rules).filter(({ detector_id }) => ids.includes(detector_id));

const stored = ({ rule }: QuietingRule): Rule => ({
  ...rule,
  scope: rule.scope.map(({ items, ...part }) => part),
});

/** Everything else stays as it is now. */
async function changeRules(
  own: QuietingRule[],
  { catalog }: Context,
  change: (rules: Rule[], rule: Rule) => Rule[],
): Promise<void> {
  const found = await catalog.find(own[0].detector_id, 'change');
  if (!found) return;
  const { value: detector, ...ifRevision } = found;
  const analyses = detector.analyses.map((analysis, index) => ({
    ...analysis,
    rules: own
      .filter(({ analysis_index }) => analysis_index === index)
      .map(stored)
      .reduce(change, analysis.rules),
  }));
  if (sameJson(analyses, detector.analyses)) return;
  await catalog.update(detector, parse(detectorSchema, { ...configOf(detector), analyses }), { ifRevision });
}

/** A rule that was edited since stays, and so does a list that any rule still names. */
async function takeBack(rules: QuietingRule[], context: Context): Promise<void> {
  for (const own of bucketed(rules, ({ detector_id }) => detector_id)) {
    await changeRules(own, context, (present, rule) => {
      const position = present.findLastIndex((each) => sameJson(each, rule));
      return present.filter((_, each) => each !== position);
    });
  }
  const used = new Set((await context.store.detectors.list()).flatMap(filterIdsOf));
  for (const { filter_id } of rules.flatMap(({ rule }) => rule.scope))
    if (!used.has(filter_id)) await context.store.filters.delete(filter_id);
}

export async function expectationOf(seen: Seen, context: Context): Promise<Expectation> {
  const readable = seen.expected.map((mark) => ({
    ...mark,
    rules: mark.rules.filter(({ detector_id }) =>
      mayRead({ ...mark, detectors: [detector_id] }, seen, context),
    ),
  }));
  const rules = appliedIn({ expected: readable }, [...seen.detectors.keys()]);
  const applied = rules.length > 0;
  return {
    expected: markOf(seen.expected, seen),
    applied,
    rules: applied ? rules : await proposals(seen, context),
  };
}

/** For the detectors that the caller may change. The mark comes first, so that whatever was applied can be undone. */
export async function markExpected(seen: Seen, appliesRules: boolean, context: Context): Promise<Seen> {
  const mark = newMark(requireChangeable(seen, context), context);
  const proposed = appliesRules ? await proposals(seen, context) : [];
  const usable = proposed
    .filter(({ problem }) => !problem)
    .map((each, number) => ({
      ...each,
      rule: {
        ...each.rule,
        scope: each.rule.scope.map((part, position) => ({
          ...part,
          filter_id: `expected-${mark.id}-${number}-${position}`,
        })),
      },
    }));
  if (appliesRules && usable.length === 0)
    throw new InputError(
      'apply_rules',
      `no rule can be applied. ${proposed[0]?.problem ?? 'The detector has changed since.'} Mark it without.`,
    );
  let rules: QuietingRule[] = [];
  const result = await marked(seen, context, ({ expected }) => {
    rules = usable.filter(({ detector_id }) => appliedIn({ expected }, [detector_id]).length === 0);
    const isNew = rules.length > 0 || mark.detectors.some((id) => covering(expected, [id]).length === 0);
    return isNew ? { expected: [...expected, { ...mark, rules }] } : {};
  });
  try {
    for (const own of bucketed(rules, ({ detector_id }) => detector_id)) {
      const description = `Made for a rule of ${seen.detectors.get(own[0].detector_id)?.name}, since an incident was expected`;
      for (const { filter_id: id, items = [] } of own.flatMap(({ rule }) => rule.scope))
        await context.catalog.filters.create(id, { id, description, items });
      await changeRules(own, context, (present, rule) => [...present, rule]);
    }
  } catch (error) {
    await takeBack(rules, context);
    await marked(seen, context, ({ expected }) => ({
      expected: expected.filter(({ id }) => id !== mark.id),
    }));
    throw error;
  }
  return result;
}

export async function undoExpected(seen: Seen, context: Context): Promise<Seen> {
  const ids = requireChangeable(seen, context);
  await takeBack(appliedIn(seen, ids), context);
  return marked(seen, context, ({ expected }) => ({
    expected: lifted(expected, ids).map((mark) => ({
      ...mark,
      rules: mark.rules.filter(({ detector_id }) => !ids.includes(detector_id)),
    })),
  }));
}
