import { regionOffset } from './zones';

/** What a wall clock in `timeZone` shows at `time`, as milliseconds since its own 1970. */
export function localTime(time: number, timeZone: string): number {
  return timeZone === 'UTC' ? time : time + regionOffset(timeZone, time);
}
