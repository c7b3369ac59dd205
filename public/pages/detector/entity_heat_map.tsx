import React, { type ReactElement } from 'react';
import type { ScopeInput } from '../../../common/app/queries';
import type { Detector } from '../../../common/detector';
import { MeasureToggle, useMeasure } from '../../anomalies/measure';
import { useSelection } from '../../anomalies/selection';
import { SwimLanes } from '../../anomalies/swim_lanes';
import { subjectName } from '../../anomalies/wording';
import type { Span } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { useDebounced } from '../../components/debounced';
import { Section } from '../../components/page';
import { SearchField } from '../../components/search_field';

export function EntityHeatMap({
  detector,
  scope,
  span,
}: {
  detector: Detector;
  scope: ScopeInput;
  span: Span;
}): ReactElement {
  const { params, update } = useUrlState();
  const [selection, select] = useSelection();
  const search = params.get('search') ?? '';
  return (
    <Section
      title="Heat map"
      note="Choose a cell or a name to see its charts"
      actions={
        <>
          <SearchField
            label="Search entities"
            value={search}
            onChange={(text) => update({ search: text }, 'replace')}
          />
          <MeasureToggle />
        </>
      }
    >
      <SwimLanes
        label="Anomalies by entity"
        scope={scope}
        span={span}
        intervalMs={detector.interval_ms}
        by="series"
        longNames={detector.categorization !== undefined}
        measure={useMeasure()}
        search={useDebounced(search)}
        nameOf={({ key, subject }) => (subject ? subjectName(subject) : key)}
        selection={selection}
        onSelect={select}
      />
    </Section>
  );
}
