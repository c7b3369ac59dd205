import { EuiLoadingSpinner } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { DataRange } from '../../../common/advice';
import type { PreviewChart, PreviewIncident, WizardPreview } from '../../../common/app/wizard';
import { describeDuration } from '../../../common/duration';
import { LIMITS } from '../../../common/limits';
import { formatCount } from '../../../common/wording';
import { countAnomalies, readableEntity } from '../../anomalies/wording';
import { formatEntity, formatSpan, formatTime } from '../../app/format';
import { hasPoints, SeriesCharts } from '../../charts/series_charts';
import { Choice } from '../../components/choice';
import { Section } from '../../components/page';
import { SeverityLabel } from '../../components/severity';
import { Empty, Failure, Loading } from '../../components/states';
import { useAnswer } from './answers';
import { starterOf } from './draft/defaults';
import { sentenceOf } from './editors/fields';
import { useForm } from './form';

/** In intervals. The second is a week of five minutes. */
const LENGTHS = [504, 2016, LIMITS.history];
const CHARTS_HEIGHT = 330;

const nameOf = (subject: PreviewChart | PreviewIncident): string => formatEntity(readableEntity(subject));

function Found({ preview, leftOut }: { preview: WizardPreview; leftOut: string[] }): ReactElement {
  const { charts, incidents, incident_count: count, series_count, scored_from } = preview;
  const notes = [...preview.notes, ...leftOut];
  const [chosen, choose] = useState<string>();
  const chart = charts.find(({ series_id }) => series_id === chosen) ?? charts[0];
  if (!chart || !hasPoints(chart.series)) {
    return (
      <Empty icon="visLine" title="Nothing to draw">
        {preview.notes.join(' ') || 'No interval has a value for these features.'}
      </Empty>
    );
  }
  const isLate = scored_from !== undefined && scored_from > preview.from;
  return (
    <div className="dwFields">
      <div>
        <h3 className="dwPreview__count">
          {count > 0
            ? `${countAnomalies(count)} would have been reported`
            : scored_from === undefined
              ? 'Not scored'
              : `No anomalies ${isLate ? `since ${formatTime(scored_from)}` : 'in this period'}`}
        </h3>
        {scored_from === undefined && (
          <p className="dwNote">
            {count > 0 ? 'One of the analyses' : 'The model'} is still learning at the end of the data. A
            shorter interval or warm-up lets it score.
          </p>
        )}
        {isLate && (
          <p className="dwNote">
            Before {formatTime(scored_from)} the model was learning, and nothing was scored.
          </p>
        )}
      </div>
      {(charts.length > 1 || chart.entity.length > 0) && (
        <div className="dwRow">
          <Choice
            label="Series to draw"
            options={charts.map((each) => [each.series_id, nameOf(each) || each.series.features[0].name])}
            value={chart.series_id}
            onChange={choose}
          />
          <span className="dwNote">
            {series_count > charts.length
              ? `The ${charts.length} most unusual of ${formatCount(series_count, 'series', 'series')}`
              : 'Most unusual first'}
          </span>
        </div>
      )}
      <SeriesCharts
        series={chart.series}
        height={Math.min(220, Math.max(96, CHARTS_HEIGHT / chart.series.features.length))}
      />
      <div>
        {count > incidents.length && <p className="dwNote">The worst {incidents.length}:</p>}
        <ul className="dwPreview__list">
          {incidents.map((incident, index) => (
            <li key={index}>
              <SeverityLabel score={incident.score} />
              <span className="dwLines">
                <span className="dwSentence">{incident.sentence}</span>
                <span className="dwNote dwClip">
                  {[formatSpan(incident.start, incident.end), nameOf(incident)].filter(Boolean).join(' · ')}
                </span>
              </span>
            </li>
          ))}
        </ul>
      </div>
      {notes.length > 0 && <p className="dwNote">{notes.join(' ')}</p>}
    </div>
  );
}

/** Up to the first that holds all the data. */
function periodsOf(data: DataRange | undefined, intervalMs: number): Array<[string, string]> {
  const span = data ? data.latest - data.earliest + intervalMs : Infinity;
  return LENGTHS.filter((_, index) => index === 0 || LENGTHS[index - 1] * intervalMs < span).map((count) => [
    String(count),
    count * intervalMs < span
      ? `Latest ${describeDuration(count * intervalMs)}`
      : `All ${describeDuration(span)}`,
  ]);
}

/** The real engine on the latest data, run again whenever a setting changes. */
export function PreviewPane(): ReactElement {
  const { config, draft, outline, runnable, settling } = useForm();
  const periods = periodsOf(outline.value?.data, config.interval_ms);
  const [chosen, choose] = useState<string>();
  // Where only the past will be analysed, as much of it as possible is shown.
  const usual = periods[draft.start.realTime ? 1 : 2] ?? periods[periods.length - 1];
  const [length] = periods.find(([count]) => count === chosen) ?? usual;
  const { value, problem, error, pending, retry } = useAnswer<WizardPreview>(
    'preview',
    runnable && { config: runnable, intervals: Number(length) },
    400,
  );
  const working = pending || settling;
  const hasIndex = config.source.indices.length > 0;
  const content = (): ReactElement => {
    if (!hasIndex) {
      return (
        <Empty icon="visLine" title="Choose an index to see its anomalies">
          The detector runs on your latest data while you set it up. Nothing is saved until the last step.
        </Empty>
      );
    }
    if (error) return <Failure title="Could not run the preview" error={error} retry={retry} />;
    if (!working && (!runnable || problem)) {
      return (
        <Empty icon="pencil" title="The preview waits for the settings">
          {problem
            ? sentenceOf(problem.field, problem.problem)
            : 'It comes back as soon as they are complete and valid.'}
        </Empty>
      );
    }
    return value ? (
      <div className="dwLoaded" aria-busy={working}>
        <Found
          preview={value}
          leftOut={draft.decided.analyses ? [] : starterOf(draft.kinds[0], outline.value).left_out}
        />
      </div>
    ) : (
      <Loading height={320} />
    );
  };
  return (
    <div className="dwPreview">
      <Section
        title="Preview"
        note={working && value && <EuiLoadingSpinner size="s" />}
        actions={
          outline.value?.data && (
            <Choice label="Period of the preview" options={periods} value={length} onChange={choose} />
          )
        }
      >
        {content()}
      </Section>
    </div>
  );
}
