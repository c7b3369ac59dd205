import { Forest } from '../../forest/forest';
import { type Anomaly, Lifecycle, type Sighting } from '../../incidents/lifecycle';
import { type Evidence, Panel } from '../../scorers/panel';
import { ShingleScorer } from '../../scorers/shingle';
import { ALARMING, scoreOfExcess } from '../../scores/combine';
import { gradeOf, thresholdOf } from '../../scores/grade';
import { ByteReader, ByteWriter, CheckpointError } from '../../state/bytes';
import { readFields, sizeOfFields, writeFields } from '../../state/fields';
import { explain } from './explanation';
import { FeatureModel, isIdle, type Observation, type Outage } from './feature_model';
import { extentOf, findingsOf, isNews, type Standards } from './finding';
import { convert } from './format_1/convert';
import { readFormat1 } from './format_1/layout';
import { SERIES, type SeriesParameters } from './parameters';
import type { Permission, SeriesSettings, Verdict } from './verdict';

/** Format 1 has its fields by position, and format 2 by name. */
const FORMAT = 2;
/** Confidence is one half after this many updates, or an eighth more. */
const HALF_CONFIDENCE = 24;
/** The model's size is taken anew after this many updates. */
const MEASURED_EVERY = 64;

/** A verdict with the working behind it, which `commit` learns from. */
interface Assessment {
  verdict: Verdict;
  observations: Observation[];
  evidence: Evidence;
  /** For each feature, whether it is silent or stuck. */
  outages: Array<Outage | undefined>;
  sighting?: Sighting;
}

/** Learns one series, an interval at a time, and says how unusual each is: forecast, scorers, probability, policy. */
export class SeriesModel {
  private readonly parameters: SeriesParameters;
  private readonly models: FeatureModel[];
  private readonly panel: Panel;
  private readonly shingles?: ShingleScorer;
  private readonly standards: Standards;
  private readonly lifecycle: Lifecycle;
  private readonly threshold: number;
  private readonly own: { updates: number; anomaly: Anomaly } = {
    updates: 0,
    anomaly: { start: 0, last: -Infinity, size: 0, told: 0 },
  };
  private latest?: Assessment;
  private measured = { updates: -Infinity, bytes: 0 };

  constructor(
    private readonly settings: SeriesSettings,
    private readonly forest: Forest = newForest(settings),
  ) {
    const { features, sensitivity, parameters = SERIES } = settings;
    this.parameters = parameters;
    const models = (this.models = features.map(
      (feature) => new FeatureModel(feature, settings, parameters.forecast),
    ));
    this.panel = new Panel(settings, forest, parameters.scorers, parameters.tail);
    const shingles = this.panel.scorers.get('shingle');
    if (shingles instanceof ShingleScorer) this.shingles = shingles;
    this.standards = {
      channels: this.panel.channels,
      models,
      features,
      sensitivity,
      policy: parameters.policy,
    };
    this.lifecycle = new Lifecycle(settings.intervalMs, parameters.lifecycle);
    this.threshold = thresholdOf(sensitivity);
  }

  /** Throws `CheckpointError` if `bytes` is damaged or was saved with other settings. */
  static restore(settings: SeriesSettings, bytes: Uint8Array): SeriesModel {
    const reader = new ByteReader(bytes);
    const format = reader.version('series model', FORMAT);
    const model = new SeriesModel(settings, Forest.restore(reader));
    if (format === 1) {
      const { own, models, panel, shingles } = model;
      convert(readFormat1(reader, settings), settings, { own, models, panel, shingles });
      return model;
    }
    if (reader.string() !== shapeOf(settings)) throw new CheckpointError('it was written for other settings');
    readFields(reader, model.state);
    return model;
  }

  get updates(): number {
    return this.own.updates;
  }

  get bytes(): number {
    const { updates } = this.own;
    if (updates - this.measured.updates >= Math.max(MEASURED_EVERY, updates / 8))
      this.measured = { updates, bytes: sizeOfFields(this.state) };
    return this.measured.bytes + this.forest.bytes;
  }

  /**
   * Judges the interval that starts at `time`, and learns nothing. A missing feature is NaN. A feature's weight is
   * the size of its denominator if it is a ratio or an average that was not imputed, and otherwise NaN.
   */
  assess(time: number, values: ArrayLike<number>, weights?: ArrayLike<number>): Verdict {
    return (this.latest = this.assessmentOf(time, values, weights)).verdict;
  }

  commit(
    time: number,
    values: ArrayLike<number>,
    verdict: Verdict,
    { learn, report }: Permission,
    weights?: ArrayLike<number>,
  ): void {
    const { own, models, panel, latest } = this;
    const { observations, evidence, outages, sighting } =
      latest?.verdict === verdict ? latest : this.assessmentOf(time, values, weights);
    this.latest = undefined;
    if (sighting) own.anomaly = this.lifecycle.after(own.anomaly, sighting, report);
    if (!learn) return;
    own.updates++;
    panel.learn(
      evidence,
      observations.map((observation, f) => outages[f] !== undefined || isIdle(observation)),
    );
    for (let f = 0; f < models.length; f++) {
      const lesson = models[f].learn(observations[f], outages[f]);
      if (lesson) panel.restart(f, lesson === 'renewed');
    }
  }

  shiftClock(ms: number): void {
    for (const { forecaster } of this.models) forecaster.shiftClock(ms);
  }

  save(): Uint8Array {
    const writer = new ByteWriter().version(FORMAT);
    this.forest.save(writer);
    writeFields(writer.string(shapeOf(this.settings)), this.state);
    return writer.finish();
  }

  release(): void {
    this.forest.release();
  }

  private get state(): object {
    return {
      own: this.own,
      features: { ...this.models.map(({ state }) => state) },
      scorers: this.panel.state,
    };
  }

  private assessmentOf(time: number, values: ArrayLike<number>, weights?: ArrayLike<number>): Assessment {
    const { models, settings, threshold, updates } = this;
    const observations = new Array<Observation>(models.length);
    for (let f = 0; f < models.length; f++)
      observations[f] = models[f].observe(time, values[f], weights?.[f] ?? NaN);
    const evidence = this.panel.weigh(Math.floor(time / settings.intervalMs), observations);
    const outages = this.noteOutages(evidence);
    const scored = updates >= settings.warmUp;
    let strongest = 0;
    for (let c = 0; c < evidence.strengths.length; c++)
      strongest = Math.max(strongest, evidence.strengths[c] || 0);
    const score = scored ? scoreOfExcess(strongest) : 0;
    const verdict: Verdict = {
      scored,
      probability: Math.exp(-Math.LN10 * score),
      score,
      threshold,
      confidence: updates / (updates + HALF_CONFIDENCE),
      anomalous: false,
      grade: 0,
      expected: new Array<number>(models.length),
      lower: new Array<number>(models.length),
      upper: new Array<number>(models.length),
      season: observations[0].forecast.season,
    };
    for (let f = 0; f < models.length; f++) verdict.expected[f] = models[f].expected(observations[f]);
    const assessment: Assessment = { verdict, observations, evidence, outages, sighting: undefined };
    // An anomaly goes on for as long as each next interval is above the usual peak.
    const least = time - this.own.anomaly.last > settings.intervalMs ? threshold : scoreOfExcess(1);
    if (score > least) this.judge(assessment, time, least);
    for (let f = 0; f < models.length; f++) {
      verdict.lower[f] = models[f].lower(observations[f], verdict.expected[f]);
      verdict.upper[f] = models[f].upper(observations[f], verdict.expected[f]);
    }
    return assessment;
  }

  /** Which features are in an outage. Of one that has been accepted, the evidence is dropped. */
  private noteOutages({ strengths }: Evidence): Array<Outage | undefined> {
    const { models } = this;
    const { channels } = this.panel;
    const outages = models.map((): Outage | undefined => undefined);
    for (let c = 0; c < channels.length; c++) {
      const { kind, feature } = channels[c];
      if (!(kind.outageMs && strengths[c] > ALARMING)) continue;
      const longest = Math.max(
        kind.outageMs / this.settings.intervalMs,
        this.parameters.forecast.patience[0],
      );
      outages[feature] = models[feature].own.outage < longest ? 'held' : 'accepted';
    }
    if (!outages.includes('accepted')) return outages;
    channels.forEach(({ kind, feature }, c) => {
      if (kind.whole || outages[feature] === 'accepted') strengths[c] = 0;
    });
    return outages;
  }

  private judge(assessment: Assessment, time: number, least: number): void {
    const { lifecycle, threshold, models, shingles } = this;
    const { intervalMs, shingleSize } = this.settings;
    const { verdict, evidence, observations } = assessment;
    const anomaly = lifecycle.isOpen(this.own.anomaly, time) ? this.own.anomaly : undefined;
    const echoes = time - this.own.anomaly.last < shingleSize * intervalMs;
    const findings = findingsOf(this.standards, evidence, least).filter(
      (each) =>
        !(echoes && each.channel.kind.echoes) &&
        (each.score > threshold || (anomaly && !isNews(each, anomaly))),
    );
    if (findings.length === 0) return;
    const news = findings.find((each) => !anomaly || isNews(each, anomaly));
    const finding = news ?? findings[0];
    const alarming = finding.score <= threshold ? 0 : news || !anomaly ? finding.side : anomaly.told;
    const sighting = { time, start: time - finding.age * intervalMs, alarming, ...extentOf(evidence) };
    const next = lifecycle.after(anomaly, (assessment.sighting = sighting), true);
    verdict.anomalous = true;
    verdict.alarm = lifecycle.alarmOf(anomaly, sighting);
    verdict.grade = verdict.alarm ? gradeOf(verdict.score, threshold) : 0;
    verdict.incidentStart = next.start;
    verdict.closesAt = lifecycle.closesAt(next);
    verdict.season = observations[finding.lead].forecast.season;
    explain(verdict, finding, evidence, { models, shingles, intervalMs });
  }
}

function newForest({ features, shingleSize, seed, recency, parameters = SERIES }: SeriesSettings): Forest {
  return new Forest({
    features: features.length,
    shingleSize,
    trees: parameters.trees,
    seed,
    timeDecay: 1 / recency,
  });
}

/** The settings that the sizes of its fields depend on. */
function shapeOf({ intervalMs, features, shingleSize }: SeriesSettings): string {
  return `${intervalMs} ${features.length} ${shingleSize}`;
}
