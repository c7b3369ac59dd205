/** Scores `driftwood explain` on labelled incidents of a video service. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cross, deviation, greatest, mean, shuffler, sum } from 'd3-array';
import { describeWhere } from '../../common/cause_wording';
import { whereKey, type Where } from '../../common/causes';
import type { Tuning } from '../../server/engine/causes/judge';
import { Random } from '../../server/engine/random';
import { explainFile } from '../../standalone/explain/explain_file';

const SPLITS = 500;
const TUNINGS: Tuning[] = cross([0.9, 0.95, 0.98], [0.3, 0.4, 0.5]).flatMap(([brevity, spared]) =>
  [0.1, 0.2, 0.3].map((least) => ({ brevity, spared, least })),
);

interface Label {
  file: string;
  at: number;
  by: string[];
  causes: Where[];
}

interface Outcome {
  label: Label;
  answers: Where[];
  right: number;
}

async function outcomesOf(folder: string, labels: Label[], tuning?: Tuning): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const label of labels) {
    const options = {
      at: String(label.at),
      interval: '1m',
      feature: ['ratio:stalled/viewers'],
      by: [label.by.join()],
    };
    const { explanation } = await explainFile(join(folder, label.file), options, undefined, tuning);
    const answers = explanation.causes.map(({ where }) => where);
    const right = answers.filter((where) => label.causes.map(whereKey).includes(whereKey(where))).length;
    outcomes.push({ label, answers, right });
  }
  return outcomes;
}

function f1(outcomes: Outcome[]): number {
  return (
    (2 * sum(outcomes, ({ right }) => right)) / sum(outcomes, (o) => o.answers.length + o.label.causes.length)
  );
}

/** Chooses the constants on a random half and scores the other, many times. */
async function splitHalves(folder: string, labels: Label[]): Promise<void> {
  const runs: Outcome[][] = [];
  for (const tuning of TUNINGS) {
    runs.push(await outcomesOf(folder, labels, tuning));
    console.log(JSON.stringify(tuning), f1(runs[runs.length - 1]).toFixed(3));
  }
  const random = new Random(1);
  const shuffle = shuffler(() => random.next());
  const scores = Array.from({ length: SPLITS }, () => {
    const chosen = new Set(shuffle([...labels]).slice(0, labels.length / 2));
    const best =
      greatest(shuffle([...runs]), (run) => f1(run.filter(({ label }) => chosen.has(label)))) ?? [];
    return f1(best.filter(({ label }) => !chosen.has(label)));
  });
  console.log(
    `F1 on the half that the constants were not chosen on, over ${SPLITS} splits: ` +
      `${mean(scores)?.toFixed(3)}, with a standard deviation of ${deviation(scores)?.toFixed(3)}`,
  );
}

export async function scoreLabelled(folder: string, halves: boolean): Promise<void> {
  const lines = readFileSync(join(folder, 'labels.ndjson'), 'utf8').split('\n');
  const labels = lines.filter((line) => line.trim()).map((line): Label => JSON.parse(line));
  const outcomes = await outcomesOf(folder, labels);
  const listed = (places: Where[]): string => places.map(describeWhere).join('; ') || 'nothing';
  for (const { label, answers, right } of outcomes) {
    if (right < Math.max(answers.length, label.causes.length))
      console.log(`${label.file}: answered ${listed(answers)}; labelled ${listed(label.causes)}`);
  }
  console.log(
    `\nF1 ${f1(outcomes).toFixed(3)} on ${labels.length} incidents: ${sum(outcomes, ({ right }) => right)} right of ` +
      `${sum(outcomes, ({ answers }) => answers.length)} answers and ${sum(labels, ({ causes }) => causes.length)} labels\n`,
  );
  if (halves) await splitHalves(folder, labels);
}
