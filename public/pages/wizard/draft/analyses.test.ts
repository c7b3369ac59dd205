import fc from 'fast-check';
import { sampleOf } from '../../../../common/planner/profile';
import { startersOf } from '../../../../common/planner/starters';
import { withAnalysis, withoutAnalysis } from './analyses';
import { problemsOf } from './assemble';
import { withSuggestedAnalyses } from './defaults';
import { emptyDraft, withSetting, type Draft } from './draft';
import { KINDS, type Kind } from './kinds';

const kinds = { at: 'date', host: 'keyword', user: 'keyword', bytes: 'number', message: 'text' };
const documents = Array.from({ length: 200 }, (_, i) => ({
  ...{ time: i * 60_000, host: `web-${i % 3}`, user: `u${i % 40}` },
  ...{ bytes: i * 1.5, message: `Served page ${i} to a user` },
}));
const profile: any = {
  ...{ time_field: 'at', rows: 200, span_ms: 200 * 60_000 },
  fields: Object.entries(kinds).map(([name, kind]) => ({ name, kind, groupable: kind !== 'text' })),
  sample: sampleOf(documents, Object.keys(kinds), (document, name) => document[name]),
};
const outline: any = { time_field: 'at', starters: startersOf(profile, {}) };
const first = (): Draft =>
  withSuggestedAnalyses(
    withSetting(withSetting(emptyDraft('UTC'), 'name', 'web'), 'source.indices', ['web']),
    outline,
  );

test('any order of additions and removals leaves a detector that can be saved', () => {
  const change = fc.oneof(fc.constantFrom(...(Object.keys(KINDS) as Kind[])), fc.nat(5));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 8 }), (changes) => {
      let draft = first();
      for (const each of changes) {
        if (typeof each === 'string') draft = withAnalysis(draft, each, outline);
        else if (draft.kinds.length > 1) draft = withoutAnalysis(draft, each % draft.kinds.length);
      }
      expect(problemsOf(withSuggestedAnalyses(draft, outline))).toEqual([]);
      expect(draft.kinds).toHaveLength(draft.config.analyses.length);
    }),
    { seed: 1 },
  );
});

test('unfinished text stays with its analysis', () => {
  const typed = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, { text: path }]));
  const texts = typed('interval_ms', 'analyses.0.features.0.aggregation');
  const two = withAnalysis({ ...first(), texts }, 'logs', outline);
  expect(two.texts).toEqual(texts);
  const three = withAnalysis(two, 'metrics', outline);
  three.texts = {
    ...texts,
    ...typed('categorization.analyzer', 'analyses.1.by', 'analyses.2.features.0.fill'),
  };
  expect(withoutAnalysis(three, 1).texts).toEqual({
    ...texts,
    'analyses.1.features.0.fill': { text: 'analyses.2.features.0.fill' },
  });
});
