import { ByteReader, ByteWriter } from '../../state/bytes';
import { Forest } from '../../forest/forest';
import { RegressionResidual } from '../../scorers/regression';
import { FeatureModel, horizonOf } from './feature_model';
import { findingOf } from './finding';
import { gradeOf, thresholdOf } from '../../scores/grade';
import { Incident } from '../../incidents/lifecycle';
import { localTime } from '../../../../common/time/local_time';
import { Pattern } from '../../scorers/shingle';
import { type Part, readParts, sizeOfParts, writeParts } from '../../state/fields';
import type { Permission, SeriesSettings, Verdict } from './verdict';

const FORMAT = 1;
/** Confidence is one half after this many updates. */
const HALF_CONFIDENCE = 24;
/** Scores above this are compressed, so that even the wildest value keeps a probability above 0 and its rank. */
const STEEP_SCORE = 40;

/** Learns one series, an interval at a time, and says how unusual each is. */
export class SeriesModel {
  private readonly features: FeatureModel[];
  private readonly pattern: Pattern;
  private readonly coupling?: RegressionResidual;
  private readonly incident: Incident;
  private readonly threshold: number;
  private readonly ownBytes: number;
  /** `deferred`: the previous interval waited for this one, to tell which value is at fault. */
  private readonly state = { updates: 0, deferred: 0 };
  /** The verdict whose working the parts still hold. */
  private latest?: Verdict;

  constructor(
    private readonly settings: SeriesSettings,
    forest?: Forest,
  ) {
    this.features = settings.features.map((feature) => new FeatureModel(feature, settings));
    this.pattern = new Pattern(settings, this.features, forest);
    if (this.features.length > 1) this.coupling = new RegressionResidual(this.features, horizonOf(settings));
    this.incident = new Incident(settings.intervalMs);
    this.threshold = thresholdOf(settings.sensitivity);
    this.ownBytes = sizeOfParts(this.parts);
  }

  /** Throws `CheckpointError` if `bytes` is damaged or was saved with other settings. */
  static restore(settings: SeriesSettings, bytes: Uint8Array): SeriesModel {
    const reader = new ByteReader(bytes);
    reader.version('series model', FORMAT);
    const model = new SeriesModel(settings, Forest.restore(reader));
    readParts(reader, model.parts);
    return model;
  }

  get updates(): number {
    return this.state.updates;
  }

  get bytes(): number {
    return this.ownBytes + this.pattern.forest.bytes;
  }

  /**
   * Judges the interval that starts at `time`, and learns nothing. A missing feature is NaN. A feature's weight is
   * the size of its denominator if it is a ratio that was not imputed, and otherwise NaN.
   */
  assess(time: number, values: ArrayLike<number>, _weights?: ArrayLike<number>): Verdict {
    const { features, pattern, coupling, settings, threshold, updates } = this;
    const clock = localTime(time + settings.intervalMs / 2, settings.timeZone);
    let lead = 0;
    for (let f = 0; f < features.length; f++) {
      features[f].look(clock, values[f]);
      if (features[f].evidence.score > features[lead].evidence.score) lead = f;
    }
    coupling?.look();
    pattern.look(Math.floor(time / settings.intervalMs));

    const expected = features.map((feature) => feature.expected(false));
    const verdict: Verdict = {
      scored: updates >= settings.warmUp,
      probability: 1,
      score: 0,
      threshold,
      confidence: updates / (updates + HALF_CONFIDENCE),
      anomalous: false,
      grade: 0,
      expected,
      lower: expected.slice(),
      upper: expected.slice(),
      season: features[lead].season,
    };

    if (verdict.scored) this.judge(verdict, time, values, lead);
    for (let f = 0; f < features.length; f++) {
      verdict.lower[f] = features[f].lower(verdict.expected[f]);
      verdict.upper[f] = features[f].upper(verdict.expected[f]);
    }
    return (this.latest = verdict);
  }

  commit(time: number, values: ArrayLike<number>, verdict: Verdict, { learn, report }: Permission): void {
    if (verdict !== this.latest) this.assess(time, values);
    this.latest = undefined;
    this.state.deferred = Number(verdict.score === this.threshold);
    if (verdict.incidentStart === undefined) this.incident.noteOrdinary(time, verdict.score / this.threshold);
    else this.incident.noteAnomaly(time, verdict.incidentStart, this.size(), report);
    if (!learn) return;
    this.state.updates++;
    this.pattern.learn(values);
    this.coupling?.learn();
    for (const feature of this.features) feature.learn(verdict.anomalous);
  }

  save(): Uint8Array {
    const writer = new ByteWriter().version(FORMAT);
    this.pattern.forest.save(writer);
    writeParts(writer, this.parts);
    return writer.finish();
  }

  release(): void {
    this.pattern.forest.release();
  }

  private get parts(): Part[] {
    const { state, incident, pattern, coupling, features } = this;
    return [
      state,
      ...incident.parts,
      ...pattern.parts,
      ...(coupling?.parts ?? []),
      ...features.flatMap((f) => f.parts),
    ];
  }

  private size(): number {
    return Math.max(...this.features.map((feature) => Math.abs(feature.z)));
  }

  private judge(verdict: Verdict, time: number, values: ArrayLike<number>, lead: number): void {
    const { features, pattern, coupling, threshold, incident } = this;
    const { intervalMs, shingleSize } = this.settings;
    // A shingle that still holds a known anomaly has nothing new to say.
    const echoes = time - incident.lastAnomaly < shingleSize * intervalMs;
    const witnesses = {
      features,
      pattern,
      coupling,
      lead,
      values,
      threshold,
      echoes,
      deferred: this.state.deferred === 1,
    };
    const finding = findingOf(witnesses);
    const found = typeof finding === 'number' ? finding : finding.score;
    verdict.score = found > STEEP_SCORE ? STEEP_SCORE * (1 + Math.log(found / STEEP_SCORE)) : found;
    verdict.probability = Math.exp(-Math.LN10 * verdict.score);
    if (typeof finding === 'number') return;

    verdict.anomalous = true;
    verdict.grade = incident.alarms(time, this.size()) ? gradeOf(verdict.score, threshold) : 0;
    verdict.incidentStart = incident.startAt(time) ?? time - finding.age * intervalMs;
    verdict.attribution = finding.attribution;
    verdict.multiIntervalImpact = finding.impact;
    const { past, age, expected } = finding;
    if (past) verdict.past = { time: time - age * intervalMs, values: past, expected };
    else verdict.expected = expected;
  }
}
