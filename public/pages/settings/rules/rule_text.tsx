import React, { type ReactElement } from 'react';
import { CATEGORY_FIELD, type Analysis } from '../../../../common/analysis';
import { useView } from '../../../app/views';
import type { ListedFilter } from '../resources';
import type { RuleDraft } from './drafts';
import { describeRule } from './wording';

interface Props {
  rule: RuleDraft;
  detectorId: string;
  analysis: Analysis;
  lists?: ListedFilter[];
}

/** A rule in words: a list by its values, and a kind of message by its template. */
export function RuleText({ rule, detectorId, analysis, lists = [] }: Props): ReactElement {
  const ofMessages = rule.scope.some(({ field }) => field === CATEGORY_FIELD);
  const categories = useView('categories', ofMessages ? { detector: detectorId } : undefined).data
    ?.categories;
  const templates = new Map(
    categories?.map(({ category_id, template }) => [String(category_id), `“${template}”`]),
  );
  const scope = rule.scope.map((part) => {
    const items =
      part.items ??
      lists.find(({ filter_id, items: all }) => filter_id === part.filter_id && all.length > 0)?.items;
    return {
      ...part,
      items: part.field === CATEGORY_FIELD ? items?.map((id) => templates.get(id) ?? id) : items,
    };
  });
  return <>{describeRule({ ...rule, scope }, analysis)}</>;
}
