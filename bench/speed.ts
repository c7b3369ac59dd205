/** Runs the series model and `detect` beside the Java Random Cut Forest, and prints the figures of docs/forest.md. */
import { timeCommand } from './speed/command';
import { forestScores, MATURE, measureDriftwood, OwnFigures, TIMED } from './speed/driftwood';
import { metricPoints, standardPoints } from './speed/input';
import { JavaFigures, measureJava, timeJava } from './speed/java';

interface Column extends JavaFigures {
  own: OwnFigures;
  ownScores: number[];
}

const FEATURES = [1, 5];
const POINTS = 100_000;
const ROWS_OF_FILE = 200_000;
const SCORED = 4000;
/** The two libraries fill their first samples differently. */
const UNSETTLED = 1000;

function ranks(values: number[]): number[] {
  const result: number[] = [];
  [...values.keys()].sort((a, b) => values[a] - values[b]).forEach((index, rank) => (result[index] = rank));
  return result;
}

/** Spearman's 1 - 6 Σd² / n(n² - 1). */
function rankCorrelation(first: number[], second: number[]): number {
  const [a, b] = [first, second].map((scores) => ranks(scores.slice(UNSETTLED)));
  return 1 - (6 * a.reduce((sum, rank, i) => sum + (rank - b[i]) ** 2, 0)) / (a.length ** 3 - a.length);
}

function measure(features: number): Column {
  console.error(`Measuring with ${heading(features)}...`);
  const points = metricPoints(features, POINTS);
  const java = measureJava(points.slice(0, MATURE + TIMED), SCORED);
  return {
    ...java,
    own: measureDriftwood(points),
    ownScores: forestScores(standardPoints(features, SCORED)),
  };
}

const heading = (features: number): string => `${features} feature${features > 1 ? 's' : ''}`;
const speed = (perSecond: number): string =>
  perSecond.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const size = (bytes: number): string => `${Math.round(bytes / 1000).toLocaleString('en-US')} KB`;

const ROWS: Record<string, (column: Column) => string> = {
  'Java, box cache on: points a second; memory': ({ cached }) =>
    `${speed(cached.mature)}; ${size(cached.bytes)}`,
  'Java, box cache off': ({ uncached }) => `${speed(uncached.mature)}; ${size(uncached.bytes)}`,
  Driftwood: ({ own }) => `${speed(own.mature)}; ${size(own.bytes)}`,
  '**Speed, against cache on**': ({ own, cached }) => `**${(own.mature / cached.mature).toFixed(1)}×**`,
  '**Memory, against cache off**': ({ own, uncached }) => `**${(own.bytes / uncached.bytes).toFixed(2)}×**`,
  'Speed over the first 10,000 points, against cache on': ({ own, cached }) =>
    `${(own.young / cached.young).toFixed(1)}×`,
  'Points a second, 1,000 models taking turns': ({ own }) => speed(own.takingTurns),
  'Time per point near 100,000 points, against near 10,000': ({ own }) => `${own.slowdown.toFixed(2)}×`,
  'Memory as the model reports it': ({ own }) => size(own.reportedBytes),
  Checkpoint: ({ own }) => size(own.checkpointBytes),
  "Rank correlation with Java's scores": ({ ownScores, scores }) =>
    rankCorrelation(ownScores, scores[0]).toFixed(2),
  'The same between two Java seeds': ({ scores }) => rankCorrelation(...scores).toFixed(2),
};

function printTable(columns: Column[]): void {
  const table = [
    ['', ...FEATURES.map(heading)],
    ...Object.entries(ROWS).map(([name, cell]) => [name, ...columns.map(cell)]),
  ];
  const widths = table[0].map((_, c) => Math.max(...table.map((row) => row[c].length)));
  table.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const row of table) console.log(`| ${row.map((cell, c) => cell.padEnd(widths[c])).join(' | ')} |`);
}

async function printWhole(): Promise<void> {
  console.error('Measuring the whole command...');
  const points = metricPoints(1, ROWS_OF_FILE);
  const [java, own] = [timeJava(points), await timeCommand(points)];
  const times = `Java's forest ${java.toFixed(1)} s, detect ${own.toFixed(1)} s`;
  console.log(`\n${speed(ROWS_OF_FILE)} rows: ${times}, ${(java / own).toFixed(1)}×`);
}

if (!process.argv.includes('--whole')) printTable(FEATURES.map(measure));
void printWhole();
