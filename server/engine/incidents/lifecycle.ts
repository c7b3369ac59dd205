/** The one state machine of anomalies, for every kind of model: opened, escalated, closed. */
import { HOUR } from '../../../common/duration';
import type { Alarm } from '../../../common/result';
import { clamp } from '../arithmetic';

export interface LifecycleParameters {
  /** An anomaly closes after this long without an unusual interval, but within `quiet` intervals. */
  quietMs: number;
  quiet: readonly [least: number, most: number];
  /** It escalates when it is this many times as large as at its last alarm. */
  growth: number;
}

export const LIFECYCLE: LifecycleParameters = { quietMs: 2 * HOUR, quiet: [12, 24], growth: 2.5 };

/** An unusual interval. */
export interface Sighting {
  time: number;
  /** When it began, if that was before this interval. */
  start: number;
  /** How far out it is, on any scale that the model keeps to. */
  size: number;
  /** Sets of `sideOf`: what is unusual enough for an alarm, and all that is out of the ordinary. */
  alarming: number;
  involved: number;
}

export interface Anomaly {
  start: number;
  /** Its last unusual interval. */
  last: number;
  /** At its last alarm; 0 if none has been raised. */
  size: number;
  /** The set of `sideOf` that alarms have told of. */
  told: number;
}

/** A rise or a fall of a feature, as one bit of a set. There are at most 15 features. */
export function sideOf(feature: number, rises: boolean): number {
  return 1 << (2 * feature + Number(rises));
}

const FALLS = 0x15555555;

/** The features of a set of sides, as a set of their falls. */
export const featuresIn = (sides: number): number => (sides | (sides >> 1)) & FALLS;

export class Lifecycle {
  private readonly quietMs: number;

  constructor(
    private readonly intervalMs: number,
    private readonly parameters: LifecycleParameters = LIFECYCLE,
  ) {
    this.quietMs = intervalMs * clamp(Math.round(parameters.quietMs / intervalMs), ...parameters.quiet);
  }

  /** The end of the last interval in which it could still go on. */
  closesAt({ last }: Pick<Anomaly, 'last'>): number {
    return last + this.quietMs + this.intervalMs;
  }

  isOpen(anomaly: Anomaly, time: number): boolean {
    return time < this.closesAt(anomaly);
  }

  /** The alarm that an unusual interval raises, if any. */
  alarmOf(anomaly: Anomaly | undefined, { time, size, alarming }: Sighting): Alarm | undefined {
    if (alarming === 0) return undefined;
    if (!anomaly || !this.isOpen(anomaly, time) || anomaly.size === 0) return 'opened';
    if (featuresIn(alarming) & ~featuresIn(anomaly.told)) return 'new_feature';
    if (alarming & ~anomaly.told) return 'new_direction';
    return size > this.parameters.growth * anomaly.size ? 'growth' : undefined;
  }

  /** The anomaly after an unusual interval. If a rule hid that, its alarm is still to come. */
  after(anomaly: Anomaly | undefined, sighting: Sighting, reported: boolean): Anomaly {
    const { time, start, size, alarming, involved } = sighting;
    const before = anomaly && this.isOpen(anomaly, time) ? anomaly : { start, last: time, size: 0, told: 0 };
    if (!reported || !this.alarmOf(anomaly, sighting)) return { ...before, last: time };
    return { start: before.start, last: time, size, told: before.told | alarming | involved };
  }
}
