/** Adds and removes whole analyses, for a detector that looks at its documents in several ways. */
import { CATEGORY_FIELD, splitFields, type Feature } from '../../../../common/analysis';
import type { SourceOutline } from '../../../../common/app/wizard';
import { removedAt } from '../../../components/list_edits';
import { starterOf } from './defaults';
import { withSetting, type Draft } from './draft';
import { newFeature } from './features';
import type { Kind } from './kinds';

/** With one more, as suggested for its kind. */
export function withAnalysis(draft: Draft, kind: Kind, outline: SourceOutline | undefined): Draft {
  const { analyses, categorization, influencers } = draft.config;
  const suggested = starterOf(kind, outline);
  const [added] = suggested.analyses;
  const others = analyses.flatMap(({ features }) => features);
  const features: Feature[] = [];
  for (const { id, ...part } of added.features) features.push(newFeature(part, [...others, ...features]));
  const { config, decided } = withSetting(draft, 'analyses', [...analyses, { ...added, features }]);
  return {
    ...draft,
    decided,
    kinds: [...draft.kinds, kind],
    config: {
      ...config,
      categorization: categorization ?? suggested.categorization,
      influencers: [...new Set([...influencers, ...suggested.influencers])],
    },
  };
}

/** Categorization goes with the last analysis that uses it. What was typed for later ones moves up with them. */
export function withoutAnalysis(draft: Draft, index: number): Draft {
  const analyses = removedAt(draft.config.analyses, index);
  const categorizes = analyses.some((analysis) => splitFields(analysis).includes(CATEGORY_FIELD));
  const texts = Object.entries(draft.texts).flatMap(([path, text]) => {
    const [root, position, ...rest] = path.split('.');
    if (root === 'analyses' ? Number(position) === index : root === 'categorization' && !categorizes)
      return [];
    const moves = root === 'analyses' && Number(position) > index;
    return [[moves ? [root, Number(position) - 1, ...rest].join('.') : path, text] as const];
  });
  return {
    ...withSetting(draft, 'analyses', analyses),
    config: {
      ...draft.config,
      analyses,
      categorization: categorizes ? draft.config.categorization : undefined,
    },
    kinds: removedAt(draft.kinds, index),
    texts: Object.fromEntries(texts),
  };
}
