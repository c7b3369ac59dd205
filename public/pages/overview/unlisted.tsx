import React, { type ReactElement } from 'react';
import type { ListedDetector } from '../../../common/app/replies';
import { overlaps } from '../../anomalies/coverage';
import { Gaps, type Gap } from '../../anomalies/gaps';
import { formatPeriod, formatTime } from '../../app/format';
import type { Span } from '../../app/time_range';
import { Section } from '../../components/page';
import { periodsOf } from '../../detectors/periods';

function gapsOf(detector: ListedDetector, span: Span): Gap[] {
  const { id, name, status } = detector;
  const gap = (text: string, elsewhere?: Span): Gap[] => [{ id, name, text, elsewhere }];
  const periods = periodsOf(detector);
  if (status.state === 'initializing') return gap('Still learning what is normal.');
  if (status.state === 'analysing') return gap('The analysis is under way.');
  if (periods.length === 0) return status.troubled ? [] : gap('No results yet.');
  if (!periods.some((period) => overlaps(period, span)))
    return gap(`Results cover ${formatPeriod(periods[0])}.`, periods[0]);
  const last = Math.max(...periods.map(({ to }) => to));
  return !status.started && last < span.to ? gap(`Nothing is scored after ${formatTime(last)}.`) : [];
}

interface Props {
  detectors: ListedDetector[];
  span: Span;
  onShow(span: Span): void;
}

/** The detectors that a list of incidents says nothing of, or not all. It goes by their state, which costs no search. */
export function Unlisted({ detectors, span, onShow }: Props): ReactElement | null {
  const gaps = detectors.flatMap((detector) => gapsOf(detector, span));
  if (gaps.length === 0) return null;
  return (
    <Section title="Not in this list">
      <Gaps gaps={gaps} onShow={onShow} />
    </Section>
  );
}
