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
