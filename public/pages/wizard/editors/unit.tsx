import React, { type ReactElement } from 'react';
import type { Feature } from '../../../../common/analysis';
import { unitOf, unitOfField, unitSpelled } from '../../../../common/feature_unit';
import { unitText, UNITS } from '../../../../common/units';
import { Picker, ProblemText } from '../../../components/controls';
import { useForm } from '../form';
import { useProblem } from './fields';

const OPTIONS = Object.entries(UNITS).map(([value, { text }]) => ({ value, label: text }));

/** Empty, it shows the unit that the mapping or the field's name gives. `padded` leaves room for a button. */
export function UnitPicker({
  path,
  feature,
  padded,
}: {
  path: string;
  feature: Feature;
  padded: boolean;
}): ReactElement {
  const { fields, set } = useForm();
  const ofField = (name: string): string | undefined =>
    fields.find((each) => each.name === name)?.unit ?? unitOfField(name);
  const found = unitOf({ ...feature, unit: undefined }, ofField);
  return (
    <>
      <div className="dwItem__line">
        <span className="dwItem__text">Unit of the values</span>
        <Picker
          single
          free
          label="Unit"
          placeholder={found ? `${unitText(found)} (detected)` : 'None: choose or type one'}
          options={OPTIONS}
          values={feature.unit === undefined ? [] : [feature.unit]}
          onChange={([unit]) => set(path, unit && unitSpelled(unit))}
        />
        {padded && <span />}
      </div>
      <ProblemText problem={useProblem(path, 'The unit')} />
    </>
  );
}
