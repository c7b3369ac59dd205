import React, { type ReactElement } from 'react';
import type { DetectorStatus } from '../../../common/app/detectors';
import type { Detector } from '../../../common/detector';
import { DAY, HOUR, intervalStart } from '../../../common/duration';
import type { Run } from '../../../common/run';
import { useOpenAnomaly } from '../../anomalies/flyout/linked_flyout';
import { formatTime } from '../../app/format';
import { LIVE_REFRESH_MS, rangeText, useNow, type RangeText } from '../../app/time_range';
import { useView } from '../../app/views';
import { LiveChart } from '../../charts/live_chart';
import { Card, Section } from '../../components/page';
import { Empty, Loaded } from '../../components/states';
import { StartStopButton } from './actions';
import { Diagnosis } from './diagnosis';
import { Results } from './results';

const LIVE_INTERVALS = 60;
const FIRST_VIEW_INTERVALS = 1500;
const RECENT_RANGES: Array<[string, number]> = [
  ['1h', HOUR],
  ['6h', 6 * HOUR],
  ['24h', DAY],
  ['3d', 3 * DAY],
  ['7d', 7 * DAY],
  ['14d', 14 * DAY],
  ['30d', 30 * DAY],
  ['90d', 90 * DAY],
  ['1y', 365 * DAY],
];

/** As much of the recent past as the run covers and a chart shows well, or all of a run that ended long ago. */
function firstRange({ interval_ms }: Detector, { origin, cursor, open, feed }: Run): RangeText {
  const legible = RECENT_RANGES.filter(
    ([, size], i) => i === 0 || size <= FIRST_VIEW_INTERVALS * interval_ms,
  );
  const age = Math.max(LIVE_INTERVALS * interval_ms, Date.now() - (origin ?? 0));
  const [name, length] = legible.find(([, size]) => size >= age) ?? legible[legible.length - 1];
  const following = open && feed !== undefined && feed.until === undefined;
  const past = !following && cursor !== undefined && Date.now() - cursor > length / 2;
  return past && origin !== undefined && origin < cursor
    ? rangeText({ from: origin, to: cursor })
    : { from: `now-${name}`, to: 'now' };
}

function Live({ detector, cursor }: { detector: Detector; cursor?: number }): ReactElement {
  const { id, interval_ms, delay_ms } = detector;
  const [now] = useNow(LIVE_REFRESH_MS);
  const to = Math.max(cursor ?? 0, intervalStart(now - delay_ms, interval_ms));
  const query = { detector: id, whole: true, from: to - LIVE_INTERVALS * interval_ms, to };
  const reply = useView('series', query, LIVE_REFRESH_MS);
  const open = useOpenAnomaly();
  return (
    <Section
      title="Live"
      note={[reply.data?.features[0].name, `last ${LIVE_INTERVALS} intervals`].filter(Boolean).join(' · ')}
      actions={cursor !== undefined && <span className="dwNote">Read up to {formatTime(cursor)}</span>}
    >
      <Loaded reply={reply} what="the live chart" height={96}>
        {(series) => <LiveChart series={series} onOpen={open} />}
      </Loaded>
    </Section>
  );
}

export function RealTimeTab(status: DetectorStatus): ReactElement {
  const { detector, profile } = status;
  const { run } = profile;
  if (!run) {
    return (
      <Card>
        <Empty icon="play" title="This detector has not been started">
          {detector.source.indices.length > 0
            ? 'It first trains on the data that is already there, and then judges each new interval.'
            : 'It has no index to read. Open it and post documents to it through the _ml API.'}
          <StartStopButton {...status} />
        </Empty>
      </Card>
    );
  }
  return (
    <>
      <Diagnosis profile={profile} />
      <Results detector={detector} run={run} initial={firstRange(detector, run)}>
        {run.open && run.feed && run.feed.until === undefined && (
          <Live detector={detector} cursor={run.cursor} />
        )}
      </Results>
    </>
  );
}
