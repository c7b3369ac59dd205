import { statusOf } from './status';

const feeding = { open: true, feed: {}, state: 'RUNNING' };
const starved = { kind: 'starved', problem: 'No documents.', remedy: '' };

test.each([
  [{ state: 'DISABLED' }, { state: 'stopped', reason: 'Never started', started: false }],
  [{ state: 'DISABLED', run: { open: false, state: 'FINISHED' } }, { state: 'finished' }],
  [
    { state: 'DISABLED', error: 'Old', run: { open: false, state: 'STOPPED' } },
    { state: 'stopped', troubled: false },
  ],
  [
    { state: 'DISABLED', error: 'Broke', run: { open: false, state: 'FAILED' } },
    { state: 'failing', reason: 'Broke', troubled: true },
  ],
  [
    { state: 'INIT', init_progress: { percentage: 40 }, run: feeding },
    { state: 'initializing', percentage: 40, troubled: false },
  ],
  // The figure that the diagnosis gives, and not that of the warm-up.
  [
    {
      state: 'INIT',
      init_progress: { percentage: 3 },
      run: { ...feeding, cursor: 11, backlog: { from: 10, to: 110 } },
    },
    { state: 'initializing', percentage: 1 },
  ],
  [
    { state: 'RUNNING', diagnosis: starved, run: feeding },
    { state: 'running', reason: 'No documents.', troubled: true },
  ],
  [
    { state: 'RUNNING', run: { open: true } },
    { state: 'waiting', started: true },
  ],
])('%j', (profile, status) => {
  expect(statusOf(profile as any)).toMatchObject(status);
});

test.each([
  [
    { open: true, progress: 0.257 },
    { state: 'analysing', percentage: 25, started: false },
  ],
  [
    { state: 'FINISHED', progress: 1 },
    { state: 'finished', troubled: false },
  ],
  [
    { state: 'STOPPED', progress: 0.5 },
    { state: 'stopped', reason: 'Its analysis was stopped at 50%' },
  ],
  [
    { state: 'FAILED', error: { message: 'Broke' } },
    { state: 'failing', reason: 'Broke', troubled: true },
  ],
])('a detector with only an analysis %j', (analysis, status) => {
  expect(statusOf({ state: 'DISABLED' } as any, analysis as any)).toMatchObject(status);
  expect(statusOf({ state: 'RUNNING', run: feeding } as any, analysis as any).state).toBe('running');
});
