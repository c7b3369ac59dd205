import { EuiFieldText, EuiSwitch } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { DIRECTIONS, type Analysis, type Feature } from '../../../../common/analysis';
import { aggregationType } from '../../../../common/aggregation';
import type { DialectName } from '../../../../common/detector';
import { FUNCTIONS, type FunctionName } from '../../../../common/functions';
import { isObject, type JsonObject } from '../../../../common/json';
import { LIMITS } from '../../../../common/limits';
import { AddButton, ProblemText, Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { removedAt } from '../../../components/list_edits';
import { DIRECTIONS as DIRECTION_WORDS } from '../../detector/configuration_tab';
import { EMPTY_CONDITION, fieldKindsFor, FUNCTION_WORDS, newFeature, remeasured } from '../draft/features';
import { starterOf } from '../draft/defaults';
import { useForm } from '../form';
import { FieldPicker, JsonField, NumberField, useProblem } from './fields';
import { UnitPicker } from './unit';
import { WhereEditor } from './where';

/** In the menu, a count with conditions is a function of its own. */
const MATCHING = 'count_matching';

type Choice = FunctionName | typeof MATCHING;

/** OpenSearch's detectors wrap the aggregation in a name: `{"total": {"sum": {"field": "x"}}}`. */
function unnamed(json: JsonObject): unknown {
  const [inner, ...others] = Object.values(json);
  if (others.length > 0 || !isObject(inner)) return json;
  const type = aggregationType(inner) ?? '';
  const named = isObject(inner[type]) && type !== 'script' && aggregationType(json) !== 'filter';
  return named ? inner : json;
}

/** A detector of OpenSearch's API stays one, and that has only the functions that can share a model. */
function functionsFor(
  { features, over }: Analysis,
  current: FunctionName,
  dialect?: DialectName,
): Array<[Choice, string]> {
  const fits = (name: FunctionName): boolean => {
    const traits = FUNCTIONS[name];
    return (
      traits.by !== 'required' &&
      (traits.combinable || (features.length === 1 && dialect !== 'detectors')) &&
      !(over && traits.over === 'forbidden')
    );
  };
  return (Object.keys(FUNCTION_WORDS) as FunctionName[])
    .filter((name) => name === current || fits(name))
    .flatMap((name): Array<[Choice, string]> => {
      const entry: [Choice, string] = [name, FUNCTION_WORDS[name].text];
      return name === 'count' ? [entry, [MATCHING, 'Matching count']] : [entry];
    });
}

function FeatureRow({
  at,
  analysis,
  index,
}: {
  at: string;
  analysis: Analysis;
  index: number;
}): ReactElement {
  const { draft, original, set } = useForm();
  const { features } = analysis;
  const feature = features[index];
  const path = `${at}.features.${index}`;
  const traits = FUNCTIONS[feature.function];
  const problems = {
    field: useProblem(`${path}.field`, 'The field'),
    denominator: useProblem(`${path}.denominator`, 'The field to divide by'),
    name: useProblem(`${path}.name`, 'The name'),
    function: useProblem(`${path}.function`, 'The function'),
  };
  const remeasure = (change: Partial<Feature>): void => set(path, remeasured(feature, change, features));
  const choose = (choice: Choice): void =>
    remeasure(
      choice === MATCHING
        ? { function: 'count', where: feature.where ?? [EMPTY_CONDITION] }
        : { function: choice, ...(choice === 'count' && { where: undefined }) },
    );
  const subject = feature.where ? 'of the documents where' : feature.aggregation ? '' : 'of the documents';
  return (
    <div role="group" aria-label={`Feature ${index + 1}`} className="dwItem">
      <div className="dwItem__line">
        <Select
          label="Function"
          options={functionsFor(analysis, feature.function, original?.dialect.name)}
          value={feature.function === 'count' && feature.where ? MATCHING : feature.function}
          onChange={choose}
        />
        {traits.field === 'forbidden' ? (
          <span className="dwItem__text">{subject}</span>
        ) : (
          <FieldPicker
            single
            isClearable={false}
            label="Field"
            kinds={fieldKindsFor(feature.function)}
            isInvalid={problems.field !== undefined}
            values={[feature.field ?? '']}
            onChange={([field = '']) => remeasure({ field })}
          />
        )}
        {features.length > 1 && (
          <IconButton
            icon="trash"
            label="Remove feature"
            onClick={() => set(`${at}.features`, removedAt(features, index))}
          />
        )}
      </div>
      {feature.denominator !== undefined && (
        <div className="dwItem__line">
          <span className="dwItem__text">Divided by the sum of</span>
          <FieldPicker
            single
            isClearable={false}
            label="Denominator"
            kinds={['number']}
            isInvalid={problems.denominator !== undefined}
            values={[feature.denominator]}
            onChange={([denominator = '']) => remeasure({ denominator })}
          />
          {features.length > 1 && <span />}
        </div>
      )}
      {feature.where && (
        <WhereEditor
          path={`${path}.where`}
          where={feature.where}
          onChange={(where) => remeasure({ where })}
        />
      )}
      {feature.function === 'rate' && (
        <p className="dwNote">
          How much it rises in each interval; restarts and gaps are left out. If the documents hold several
          counters, split by the field that tells them apart, or make it an influencer to add them up.
        </p>
      )}
      {feature.function === 'aggregation' && (
        <JsonField
          path={`${path}.aggregation`}
          label="Expression"
          help="An aggregation that gives one number."
          unwrap={unnamed}
        />
      )}
      <div className="dwItem__line">
        {traits.directed ? (
          <Select
            label="Direction"
            options={DIRECTIONS.map((direction) => [direction, DIRECTION_WORDS[direction]])}
            value={feature.direction}
            onChange={(direction) => set(`${path}.direction`, direction)}
          />
        ) : (
          <span className="dwItem__text">Any change</span>
        )}
        <EuiFieldText
          compressed
          fullWidth
          prepend="Name"
          aria-label="Feature name"
          isInvalid={problems.name !== undefined}
          value={feature.name}
          onChange={({ target }) => set(`${path}.name`, target.value)}
        />
        {(features.length > 1 || !feature.enabled) && (
          <EuiSwitch
            compressed
            showLabel={false}
            label="Use this feature"
            checked={feature.enabled}
            onChange={() => set(`${path}.enabled`, !feature.enabled)}
          />
        )}
      </div>
      {(traits.numeric || feature.aggregation) && (
        <UnitPicker path={`${path}.unit`} feature={feature} padded={features.length > 1} />
      )}
      {draft.config.model.imputation === 'fixed' && (
        <NumberField path={`${path}.fill`} label="Value of an empty interval" />
      )}
      <ProblemText problem={problems.function ?? problems.field ?? problems.denominator ?? problems.name} />
    </div>
  );
}

export function FeaturesEditor({
  at,
  analysis,
  single,
}: {
  at: string;
  analysis: Analysis;
  single: boolean;
}): ReactElement {
  const { draft, outline, set } = useForm();
  const { features } = analysis;
  const add = (): void => {
    const field = starterOf('metrics', outline.value)
      .analyses.flatMap((each) => each.features.flatMap((feature) => feature.field ?? []))
      .find((name) => features.every((feature) => feature.field !== name));
    const all = draft.config.analyses.flatMap((each) => each.features);
    set(`${at}.features`, [...features, newFeature({ function: 'mean', field: field ?? '' }, all)]);
  };
  const extensible =
    !single &&
    features.length < LIMITS.features &&
    features.every((feature) => FUNCTIONS[feature.function].combinable);
  return (
    <div className="dwItems">
      {features.map(({ id }, index) => (
        <FeatureRow key={id} at={at} analysis={analysis} index={index} />
      ))}
      <ProblemText problem={useProblem(`${at}.features`, 'The list of features', true)} />
      {extensible && <AddButton onClick={add}>Add feature</AddButton>}
    </div>
  );
}
