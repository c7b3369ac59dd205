import { EuiFormRow } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Subject } from '../../common/app/replies';
import { PATHS } from '../app/paths';
import { Select } from '../components/controls';
import { Link } from '../components/link';
import { Empty, Loaded } from '../components/states';
import { EntityPicker } from '../detectors/entity_picker';
import { useForecasters } from '../forecasts/queries';
import { FormFrame, type FormProps } from './form_frame';
import { PANEL_NAMES } from './kinds';

/** The settings of a forecast panel. */
export function ForecastForm({ type, onAdd, onCancel }: FormProps): ReactElement {
  const reply = useForecasters();
  const [{ id, subject }, setDraft] = useState<{ id?: string; subject?: Subject }>({});
  const all = reply.data?.forecasters.map(({ forecaster }) => forecaster) ?? [];
  const chosen = all.find((each) => each.id === id) ?? all.at(0);
  const settings = chosen && {
    version: 1 as const,
    title: `${PANEL_NAMES[type]}: ${chosen.name}`,
    detectors: [chosen.id],
    series_id: subject?.series_id,
  };
  return (
    <FormFrame type={type} settings={settings} onAdd={onAdd} onCancel={onCancel}>
      <Loaded reply={reply} what="the forecasters">
        {() =>
          chosen ? (
            <>
              <EuiFormRow label="Forecaster">
                <Select
                  options={all.map((each) => [each.id, each.name])}
                  value={chosen.id}
                  onChange={(next) => setDraft({ id: next })}
                />
              </EuiFormRow>
              {chosen.analyses[0].partition.length > 0 && (
                <EuiFormRow
                  label="Entity"
                  helpText="Leave it empty to follow the filters, or else the nearest to the limit."
                >
                  <EntityPicker
                    detector={chosen.id}
                    chosen={subject}
                    onChange={(next) => setDraft({ id: chosen.id, subject: next })}
                  />
                </EuiFormRow>
              )}
            </>
          ) : (
            <Empty title="No forecasters yet">
              <Link to={PATHS.forecasts}>Create one</Link>
            </Empty>
          )
        }
      </Loaded>
    </FormFrame>
  );
}
