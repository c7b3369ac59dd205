import { ByteReader, ByteWriter } from '../bytes';
import { Forest } from '../forest/forest';
import { clamp } from './arithmetic';
import { Coupling } from './coupling';
import { FeatureModel, horizonOf } from './feature_model';
import { gradeOf, thresholdOf } from './grading';
import { Incident } from './incident';
import { localTime } from './local_time';
import { type Culprit, Pattern } from './pattern';
import { type Part, readParts, sizeOfParts, writeParts } from './state';
import type { Outcome, SeriesSettings, Verdict } from './verdict';

const FORMAT = 1;
/** Confidence is one half after this many updates. */
const HALF_CONFIDENCE = 24;
/** Scores above this are compressed, so that even the wildest value keeps a probability above 0 and its rank. */
const STEEP_SCORE = 40;

/** Learns one series, an interval at a time, and says how unusual each is. */
export class SeriesModel {
  private readonly features: FeatureModel[];
  private readonly pattern: Pattern;
  private readonly coupling?: Coupling;
  private readonly incident: Incident;
  private readonly threshold: number;
  private readonly ownBytes: number;
  /** `deferred`: the forest's evidence from the previous interval, held back until its culprit is clear. */
  private readonly state = { updates: 0, deferred: 0 };
  /** The verdict that the parts still hold the working of, and what else `commit` needs from it. */
  private latest?: Verdict;
  private deferring = 0;

  constructor(
    private readonly settings: SeriesSettings,
    forest?: Forest,
  ) {
    this.features = settings.features.map((feature) => new FeatureModel(feature, settings));
    this.pattern = new Pattern(settings, this.features, forest);
    if (this.features.length > 1) this.coupling = new Coupling(this.features, horizonOf(settings));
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

  /** Judges the interval that starts at `time`, and learns nothing. A missing feature is NaN. */
  assess(time: number, values: ArrayLike<number>): Verdict {
    const { features, pattern, coupling, settings, threshold, updates } = this;
    const clock = localTime(time + settings.intervalMs / 2, settings.timeZone);
    let lead = 0;
    for (let f = 0; f < features.length; f++) {
      features[f].look(clock, values[f]);
      if (features[f].evidence.score > features[lead].evidence.score) lead = f;
    }
    coupling?.look();
    pattern.look(Math.floor(time / settings.intervalMs));

    const verdict: Verdict = {
      scored: updates >= settings.warmUp,
      probability: 1,
      score: 0,
      threshold,
      confidence: updates / (updates + HALF_CONFIDENCE),
      anomalous: false,
      grade: 0,
      expected: features.map((feature) => feature.expected(false)),
      lower: [],
      upper: [],
      season: features[lead].season,
    };
    this.deferring = 0;
    if (verdict.scored) this.judge(verdict, time, values, lead);
    verdict.lower = features.map((feature, f) => feature.lower(verdict.expected[f]));
    verdict.upper = features.map((feature, f) => feature.upper(verdict.expected[f]));
    return (this.latest = verdict);
  }

  commit(time: number, values: ArrayLike<number>, verdict: Verdict, { learn, report }: Outcome): void {
    if (verdict !== this.latest) this.assess(time, values);
    this.latest = undefined;
    this.state.deferred = this.deferring;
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
    const { features, coupling, threshold, incident, settings } = this;
    const { evidence } = features[lead];
    // Each feature is one more chance of a false alarm.
    const alone = this.share(evidence.score);
    const coupled = this.share(coupling?.score ?? 0);
    // A shingle that still holds a known anomaly has nothing new to say.
    const echoes = time - incident.lastAnomaly < settings.shingleSize * settings.intervalMs;
    let shaped = echoes ? 0 : Math.max(this.pattern.score, this.pattern.whole ? this.state.deferred : 0);
    let culprit: Culprit | undefined;
    if (shaped > threshold && Math.max(alone, coupled) <= threshold) {
      culprit = this.pattern.culprit();
      const { deviations } = culprit;
      const found = shaped;
      shaped = Math.max(...features.map((feature, f) => feature.evidence.admit(found, deviations[f], 0)));
      if (culprit.ambiguous && this.state.deferred === 0)
        [this.deferring, shaped] = [shaped, Math.min(shaped, threshold)];
    } else if (shaped > threshold) shaped = 0;
    const strongest = Math.max(alone, coupled, shaped);
    verdict.score =
      strongest > STEEP_SCORE ? STEEP_SCORE * (1 + Math.log(strongest / STEEP_SCORE)) : strongest;
    verdict.probability = 10 ** -verdict.score;
    verdict.anomalous = verdict.score > threshold;
    if (!verdict.anomalous) return;

    const weights = features.map((feature) => feature.evidence.score);
    let began = 0;
    let age: number | undefined = 0;
    if (culprit) {
      const { actuals, deviations } = culprit;
      const due = deviations.map((deviation, f) => (actuals ?? values)[f] - deviation);
      began = age = culprit.age;
      if (actuals) verdict.past = { time: time - age * settings.intervalMs, values: actuals, expected: due };
      else verdict.expected = due.map((value, f) => (Number.isNaN(value) ? verdict.expected[f] : value));
      deviations.forEach(
        (deviation, f) =>
          (weights[f] = features[f].evidence.admit(
            Math.abs(deviation / features[f].standardUnit),
            deviation,
            0,
          )),
      );
      verdict.multiIntervalImpact = 5;
    } else if (coupling && alone <= threshold) {
      verdict.expected[coupling.lead] = values[coupling.lead] - coupling.residuals[coupling.lead];
      weights[coupling.lead] = coupled;
      verdict.multiIntervalImpact = -5;
    } else {
      const { single, multiple, sign } = evidence;
      features.forEach((feature, f) => {
        if (feature.evidence.score > threshold && feature.evidence.sign !== 'jump')
          verdict.expected[f] = feature.expected(true);
      });
      if (sign === 'average' && this.share(single) <= threshold)
        [began, age] = [features[lead].streak, undefined];
      verdict.multiIntervalImpact = clamp(Math.round((10 * (multiple - single)) / evidence.score), -5, 5);
    }
    const shares = this.pattern.attribute(age);
    const floor = 0.02 * (shares.reduce((a, b) => a + b) || 1);
    const parts = shares.map((share, f) =>
      Number.isNaN(values[f]) ? 0 : (share + floor) * (0.1 + weights[f]),
    );
    const total = parts.reduce((a, b) => a + b);
    verdict.attribution = parts.map((part) => part / total);
    verdict.incidentStart = incident.startAt(time) ?? time - began * settings.intervalMs;
    verdict.grade = incident.alarms(time, this.size()) ? gradeOf(verdict.score, threshold) : 0;
  }

  private share(score: number): number {
    const cost = Math.log10(this.features.length);
    return Math.max(score - cost, score / 2);
  }
}
