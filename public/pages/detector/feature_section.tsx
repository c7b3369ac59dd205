import { EuiButtonEmpty } from '@elastic/eui';
import React, { useEffect, useRef, type ReactElement, type ReactNode, type RefObject } from 'react';
import type { Replies } from '../../../common/app/replies';
import { isCatchingUp, type Run } from '../../../common/run';
import { capitalized } from '../../../common/wording';
import { useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { useSelection } from '../../anomalies/selection';
import type { Reply } from '../../app/api';
import { formatLength, formatSpan } from '../../app/format';
import type { Span } from '../../app/time_range';
import { hasPoints, SeriesCharts } from '../../charts/series_charts';
import { Section } from '../../components/page';
import { useMinScore } from '../../components/severity_filter';
import { Empty, Loaded } from '../../components/states';
import {
  DetectorForecast,
  ForecastButton,
  foreseeable,
  useIsForecasting,
} from '../../forecasts/detector_forecast';

/** A ref whose element is scrolled into view when `cause` changes to something. */
function useRevealed(cause: string | undefined): RefObject<HTMLDivElement> {
  const element = useRef<HTMLDivElement>(null);
  const last = useRef(cause);
  useEffect(() => {
    if (cause !== undefined && cause !== last.current) element.current?.scrollIntoView({ block: 'nearest' });
    last.current = cause;
  }, [cause]);
  return element;
}

/** Where a run's results are, if not in the range. */
function Elsewhere({ run, onShow }: { run: Run; onShow(span: Span): void }): ReactElement {
  const { origin: from, cursor: to, open } = run;
  if (open && isCatchingUp(run)) return <>They appear here as the data is read.</>;
  if (from === undefined || to === undefined || from >= to) return <>No data has been read yet.</>;
  return (
    <EuiButtonEmpty size="s" onClick={() => onShow({ from, to })}>
      Show {formatSpan(from, to)}
    </EuiButtonEmpty>
  );
}

function chartNote(series: Replies['series'] | undefined, automatic: boolean): string {
  const reduced =
    series && series.step_ms > series.interval_ms ? `a point for each ${formatLength(series.step_ms)}` : '';
  const worst =
    automatic && series?.subject && series.markers.length > 0 ? 'the entity with the worst anomaly' : '';
  const text = [worst, reduced, 'drag to zoom'].filter(Boolean).join(' · ');
  return capitalized(text);
}

interface Props {
  reply: Reply<Replies['series']>;
  run: Run;
  picker: ReactNode;
  onZoom(span: Span): void;
}

export function FeatureSection({ reply, run, picker, onZoom }: Props): ReactElement {
  const [selection] = useSelection();
  const minScore = useMinScore();
  const open = useOpenAnomaly();
  const ref = useRevealed(selection.key === undefined ? undefined : JSON.stringify(selection));
  const feature = foreseeable(reply.data).at(0);
  const isForecasting = useIsForecasting() && feature !== undefined;
  const actions = (
    <>
      {feature && <ForecastButton feature={feature} />}
      {picker}
    </>
  );
  return (
    <div ref={ref} className="dwReveal">
      <Section
        title="Features"
        note={!isForecasting && chartNote(reply.data, selection.key === undefined)}
        actions={actions}
      >
        <Loaded reply={reply} what="the charts" height={280}>
          {(series) =>
            isForecasting ? (
              <DetectorForecast series={series} run={run} />
            ) : hasPoints(series) ? (
              <SeriesCharts
                series={{ ...series, markers: series.markers.filter(({ score }) => score >= minScore) }}
                grades={series.grades.length > 0}
                height={series.features.length > 2 ? 124 : series.features.length > 1 ? 150 : 200}
                highlight={selection.span}
                onZoom={onZoom}
                onOpen={open}
              />
            ) : (
              <Empty icon="visLine" title="No results in this time range">
                <Elsewhere run={run} onShow={onZoom} />
              </Empty>
            )
          }
        </Loaded>
      </Section>
    </div>
  );
}
