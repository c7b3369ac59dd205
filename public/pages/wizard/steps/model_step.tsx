import { EuiButtonEmpty } from '@elastic/eui';
import moment from 'moment-timezone';
import React, { type ReactElement } from 'react';
import { RESULT_INDEX_PREFIX } from '../../../../common/detector';
import { formatLength } from '../../../app/format';
import { Picker } from '../../../components/controls';
import { Section } from '../../../components/page';
import { withSetting } from '../draft/draft';
import { SPLIT_KINDS } from '../draft/features';
import { AnalysesEditor } from '../editors/analysis';
import { DurationField, Field, FieldChoice, NumberField, SelectField, TextField } from '../editors/fields';
import { Fold } from '../editors/fold';
import { useForm } from '../form';

function Timing({
  path,
  label,
  help,
}: {
  path: 'interval_ms' | 'delay_ms';
  label: string;
  help: string;
}): ReactElement {
  const { draft, timing, store } = useForm();
  const suggested = timing.value?.[path];
  const follow = (): void =>
    store({ ...withSetting(draft, path, suggested), decided: { ...draft.decided, [path]: false } });
  const action =
    suggested === undefined ? undefined : suggested === draft.config[path] ? (
      <span className="dwNote">Suggested</span>
    ) : (
      <EuiButtonEmpty size="xs" flush="right" className="dwLabelAction" onClick={follow}>
        Use {formatLength(suggested)}
      </EuiButtonEmpty>
    );
  return <DurationField path={path} label={label} help={help} action={action ?? <span />} />;
}

function Advanced(): ReactElement {
  const { draft, original } = useForm();
  const { model, results } = draft.config;
  return (
    <Fold
      title="Advanced"
      note="Shingle, gaps, influencers, result index"
      holds={/^(model\.(shingle|imput|warm)|results|influencers)/}
    >
      <div className="dwColumns">
        <NumberField
          path="model.shingle_size"
          label="Shingle size"
          help="Intervals that are judged together, as a shape."
        />
        <NumberField
          path="model.warm_up"
          label="Warm-up"
          help="Intervals to learn from before the first score."
        />
      </div>
      <SelectField
        path="model.imputation"
        label="Empty intervals"
        help={model.imputation === 'fixed' ? 'Give the value with each feature, above.' : undefined}
        options={[
          ['', 'Count as zero for counts and sums, else skip'],
          ['zero', 'Fill with zero'],
          ['previous', 'Fill with the previous value'],
          ['fixed', 'Fill with a fixed value'],
        ]}
      />
      <FieldChoice
        path="influencers"
        label="Influencers"
        placeholder="None"
        help="An anomaly names the values of these fields that explain it."
        kinds={SPLIT_KINDS}
        empty={[]}
      />
      {!original && (
        <TextField
          optional
          path="results.index"
          label="Result index"
          placeholder={`${RESULT_INDEX_PREFIX}…`}
          help="Keeps results in an index of your own."
        />
      )}
      {original && results.index && <p className="dwNote">Results are kept in {results.index}.</p>}
    </Fold>
  );
}

export function ModelStep(): ReactElement {
  const { draft, set } = useForm();
  return (
    <>
      <AnalysesEditor />
      <Section title="Timing and sensitivity">
        <div className="dwColumns">
          <Timing path="interval_ms" label="Interval" help="Shorter is quicker; longer is steadier." />
          <Timing path="delay_ms" label="Window delay" help="How long to wait for late documents." />
          <SelectField
            path="model.sensitivity"
            label="Sensitivity"
            help="Higher reports smaller changes."
            options={[
              ['low', 'Low'],
              ['normal', 'Normal'],
              ['high', 'High'],
            ]}
          />
          <Field path="model.time_zone" label="Time zone" help="The clock that daily rhythms follow.">
            <Picker
              single
              isClearable={false}
              label="Time zone"
              options={moment.tz.names().map((value) => ({ value }))}
              values={[draft.config.model.time_zone].filter(Boolean)}
              onChange={([zone = '']) => set('model.time_zone', zone)}
            />
          </Field>
        </div>
      </Section>
      <Advanced />
    </>
  );
}
