/** Offsets from UTC, in milliseconds. This is the only file that asks Luxon, so that browser code can do without it. */
import { IANAZone } from 'luxon';
import { DAY, HOUR, MINUTE, SECOND } from '../duration';

const REMEMBERED_DAYS = 4096;

/** The abbreviations that mean one offset wherever they are used. */
export const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9 },
    ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  }),
);

interface Day {
  before: number;
  after: number;
  /** The first moment with the offset `after`. */
  change: number;
}

interface Region {
  zone: IANAZone;
  days: Map<number, Day>;
}

const regions = new Map<string, Region>();

/** Names come from data too, so only real ones are kept, and each in one spelling. */
function regionNamed(name: string): Region | undefined {
  const key = name.toLowerCase();
  if (!regions.has(key) && IANAZone.isValidZone(key)) {
    regions.set(key, { zone: IANAZone.create(key), days: new Map() });
  }
  return regions.get(key);
}

function survey(zone: IANAZone, start: number): Day {
  const offsetAt = (time: number): number => Math.round(zone.offset(time) * MINUTE);
  const [before, after] = [offsetAt(start), offsetAt(start + DAY)];
  let [early, change] = [start, start + DAY];
  while (before !== after && change - early > SECOND) {
    const middle = early + Math.floor((change - early) / 2 / SECOND) * SECOND;
    if (offsetAt(middle) === before) early = middle;
    else change = middle;
  }
  return { before, after, change };
}

let latest: { name: string; region?: Region } = { name: '' };

/** NaN for a region that does not exist. A look-up is slow, so there is one for each day. */
export function regionOffset(name: string, time: number): number {
  if (latest.name !== name) latest = { name, region: regionNamed(name) };
  if (!latest.region || Number.isNaN(time)) return NaN;
  const { zone, days } = latest.region;
  const number = Math.floor(time / DAY);
  let day = days.get(number);
  if (!day) {
    if (days.size >= REMEMBERED_DAYS) days.clear();
    days.set(number, (day = survey(zone, number * DAY)));
  }
  return time < day.change ? day.before : day.after;
}

/**
 * The moments at which a region's clocks showed `local`: two, in order, if they went back over it. A time that they
 * skipped is read with the offset from before, as Java and Temporal read it.
 */
export function momentsOf(local: number, region: string): number[] {
  const [before, after] = [regionOffset(region, local - DAY), regionOffset(region, local + DAY)];
  if (before === after) return [local - before];
  const fitting = [before, after].filter((offset) => regionOffset(region, local - offset) === offset);
  return (fitting.length > 0 ? fitting : [before]).map((offset) => local - offset);
}

/** Of a zone as it is written beside a time: `+05:30`, `CET` or `Europe/Berlin`. NaN for anything else. */
export function zoneOffset(name: string, local: number): number {
  if (name === 'Z') return 0;
  if (name.includes('/')) return local - momentsOf(local, name)[0];
  const match = /([+-])(\d\d?):?(\d\d)?$/.exec(name);
  if (!match) return (ZONE_HOURS.get(name.toUpperCase()) ?? NaN) * HOUR;
  const [hours, minutes] = [Number(match[2]), Number(match[3] ?? 0)];
  return hours > 18 || minutes > 59 ? NaN : (match[1] === '-' ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
}
