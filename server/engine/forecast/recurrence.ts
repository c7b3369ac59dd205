import { DAY, MINUTE, WEEK } from '../../../common/duration';
import type { SeasonName } from './forecast';
import type { ForecastParameters } from './parameters';

/** A run of outliers. Times are on the wall clock, and sizes are measured from the level. */
export interface Episode {
  start: number;
  end: number;
  /** The value furthest from the forecast, the one nearest to it, and the error at the first. */
  peak: number;
  least: number;
  size: number;
  /** The position in `CALENDARS` of the one on which it has come back, or -1; how often in a row; how often on the dot. */
  calendar: number;
  repeats: number;
  punctual: number;
  /** When it is next expected. */
  due: number;
}

/** The same day of the next month, which from the 28th on is counted from the month's end. */
function nextMonth(clock: number): number {
  const date = new Date(clock);
  const daysIn = (ahead: number): number =>
    new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + ahead + 1, 0)).getUTCDate();
  return clock + DAY * daysIn(date.getUTCDate() >= 28 ? 1 : 0);
}

const CALENDARS = [
  { name: 'daily', next: (clock: number): number => clock + DAY, loose: true },
  { name: 'weekly', next: (clock: number): number => clock + WEEK, loose: false },
  { name: 'monthly', next: nextMonth, loose: false },
] as const;

const REMEMBERED = 24;
/** An event that fails to come this often in a row is no longer expected. */
const MISSES = 2;

/**
 * Events too sparse or too unpunctual for a season: a nightly job, a weekly backup, a month's end. One that has
 * come twice may come again; one that has come three times on the dot is expected.
 */
export class Recurrence {
  readonly state = { episodes: [] as Episode[], open: [] as Episode[], quietUntil: Infinity };

  constructor(
    private readonly intervalMs: number,
    private readonly parameters: Pick<ForecastParameters, 'jitterMs' | 'alike'>,
  ) {}

  /** The episode that may be under way at `clock`, and whether it is sure to be. */
  dueAt(clock: number): { episode: Episode; sure: boolean; name: SeasonName } | undefined {
    if (clock < this.state.quietUntil) return undefined;
    for (const episode of this.state.episodes) {
      if (episode.calendar < 0) continue;
      const { next, name } = CALENDARS[episode.calendar];
      const [jitter, length] = [this.jitterOf(episode.calendar), episode.end - episode.start];
      let { due } = episode;
      while (due + length + jitter < clock) due = next(due);
      if (clock >= due - jitter) {
        return { episode, name, sure: episode.punctual > 1 && clock >= due && clock <= due + length };
      }
    }
    return undefined;
  }

  /** `error` is 0 unless the value is an outlier. */
  learn(clock: number, value: number, error: number): void {
    const { state } = this;
    let open: Episode | undefined = state.open[0];
    if (open && clock - open.end > 2 * this.intervalMs) {
      this.close(open);
      state.open = [];
      open = undefined;
    }
    if (clock >= state.quietUntil) this.schedule(clock);
    if (error === 0) return;
    if (!open) {
      const sizes = { peak: value, least: value, size: error };
      state.open = [{ start: clock, end: clock, ...sizes, calendar: -1, repeats: 0, punctual: 0, due: 0 }];
      return;
    }
    open.end = clock;
    if (Math.abs(error) > Math.abs(open.size)) [open.peak, open.size] = [value, error];
    if ((value - open.least) * open.size < 0) open.least = value;
  }

  /** Takes it that an episode of this size will come at `due`, as one did a day or a week before. */
  expect(name: 'daily' | 'weekly', due: number, length: number, size: number, peak: number): void {
    const calendar = CALENDARS.findIndex((each) => each.name === name);
    const start = 2 * due - CALENDARS[calendar].next(due);
    const episode = {
      start,
      end: start + length,
      peak,
      least: peak,
      size,
      calendar,
      repeats: 1,
      punctual: 0,
      due,
    };
    if (this.state.episodes.length < REMEMBERED) this.state.episodes.push(episode);
    this.schedule(start);
  }

  private jitterOf(calendar: number): number {
    return CALENDARS[calendar].loose ? this.parameters.jitterMs : MINUTE;
  }

  private close(episode: Episode): void {
    const { episodes } = this.state;
    for (let c = 0; c < CALENDARS.length && episode.calendar < 0; c++) {
      const startOf = (past: Episode): number =>
        past.calendar === c ? past.due : CALENDARS[c].next(past.start);
      const at = episodes.findIndex((past) => {
        const ratio = episode.size / past.size;
        const alike = ratio > 0 && Math.max(ratio, 1 / ratio) < this.parameters.alike;
        return alike && Math.abs(startOf(past) - episode.start) <= this.jitterOf(c);
      });
      if (at < 0) continue;
      const [past] = episodes.splice(at, 1);
      const exact = startOf(past) === episode.start && past.end - past.start === episode.end - episode.start;
      episode.calendar = c;
      episode.repeats = past.repeats + 1;
      episode.punctual = exact ? past.punctual + 1 : 0;
      episode.due = CALENDARS[c].next(episode.start);
    }
    if (episodes.push(episode) > REMEMBERED) {
      const worth = episodes.map(
        ({ size, repeats, start }) =>
          (Math.abs(size) * (1 + repeats)) / (1 + (episode.start - start) / WEEK) ** 2,
      );
      episodes.splice(worth.indexOf(Math.min(...worth)), 1);
    }
    this.schedule(episode.end);
  }

  /** Moves on what has failed to come, and gives it up after a few times. */
  private schedule(clock: number): void {
    const { state } = this;
    state.quietUntil = Infinity;
    for (const episode of state.episodes) {
      if (episode.calendar < 0) continue;
      const { next } = CALENDARS[episode.calendar];
      const jitter = this.jitterOf(episode.calendar);
      if (state.open.length === 0 && episode.due + episode.end - episode.start + jitter < clock) {
        const period = next(episode.due) - episode.due;
        episode.due += period;
        if (episode.due - episode.start > (MISSES + 0.5) * period) episode.calendar = -1;
      }
      if (episode.calendar >= 0) state.quietUntil = Math.min(state.quietUntil, episode.due - jitter);
    }
  }
}
