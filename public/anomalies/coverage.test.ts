import moment from 'moment-timezone';
import { HOUR } from '../../common/duration';
import { gapOf } from './coverage';

moment.tz.setDefault('UTC');

const at = (hour: number) => Date.UTC(2020, 2, 3) + hour * HOUR;
const span = { from: at(0), to: at(10) };
const running = { state: 'running', started: true, troubled: false };
const stopped = { state: 'stopped', started: false, troubled: false };
const whole = { status: running, scored: span, share: 1, learning: 0, anomalies: 0, read: span };
const nothing = { scored: undefined, share: 0 };

test.each([
  [{}, ''],
  [{ status: stopped }, ''],
  [{ share: 0.5 }, 'Scored Mar 3, 2020, 00:00 – 10:00, which is 50% of the intervals.'],
  [
    { status: stopped, share: 0.99, scored: { from: at(0), to: at(9.9) } },
    'Scored Mar 3, 2020, 00:00 – 09:54.',
  ],
  [{ learning: 3 }, '3 series are not scored yet.'],
  [
    { status: { ...running, troubled: true, reason: '9 entities have no model.' } },
    '9 entities have no model.',
  ],
  [{ ...nothing, status: { ...running, state: 'initializing' } }, 'Still learning what is normal.'],
  [{ ...nothing, status: stopped, learning: 1 }, expect.stringContaining('too few intervals')],
  [{ ...nothing, read: { from: at(-240), to: at(-48) } }, 'Results cover Feb 22, 2020 – Feb 29, 2020.'],
  [{ ...nothing, read: undefined, status: { ...stopped, reason: 'Never started' } }, 'Never started.'],
])('%j', (changes, gap) => {
  expect(gapOf({ ...whole, ...changes } as any, span)).toEqual(gap);
});
