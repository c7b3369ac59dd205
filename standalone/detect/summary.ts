import { inWords } from '../../common/planner/drafts';
import { formatCount } from '../../common/wording';
import { fieldsRead } from '../../server/source/needs';
import type { Detection } from './detect_file';
import { timeText } from './output';
import { intervalText } from './timing';

function tooLittle(detection: Detection): string {
  const { stats, intervals, rows } = detection;
  const { updates, needed_updates: needed, model_count: models } = stats;
  const whose = models > 1 ? 'the fullest series has' : 'the file has';
  const have = `${formatCount(updates, 'interval')} of ${intervalText(detection)} with data`;
  const shorter = rows / Math.max(1, models) >= 2 * intervals ? 'a shorter `interval`, ' : '';
  const remedy =
    updates > 1
      ? `Give more data, ${shorter}or a \`warm_up\` below ${updates}`
      : `Give more data${shorter && ' or a shorter `interval`'}`;
  return `Too little data, so nothing was scored: a model first learns from ${updates + needed} intervals, and ${whose} ${have}. ${remedy}.`;
}

/** The parts of the file that the run says nothing about. */
function blindSpots(detection: Detection): string[] {
  const { stats, learning, unscoredSeries, plan } = detection;
  const fieldsOf = (setting: string): string[] => [
    ...new Set(plan?.left_out.filter((each) => each.setting === setting).flatMap(({ fields }) => fields)),
  ];
  const [columns, merged] = [
    fieldsOf('feature').filter((name) => !fieldsRead(detection.config).includes(name)),
    fieldsOf('split'),
  ];
  const unscored = [
    learning &&
      `the first ${formatCount(learning.intervals, 'interval')}, a warm-up until ${timeText(detection, learning.until)}`,
    unscoredSeries > 0 && `${formatCount(unscoredSeries, 'series', 'series')} with too little data`,
    stats.memory_status === 'hard_limit' && 'some entities',
    columns.length > 0 && `the column${columns.length > 1 ? 's' : ''} ${inWords(columns, 4)}`,
  ].filter(Boolean);
  return [
    ...(unscored.length > 0 ? [`Not scored: ${unscored.join('; ')}.`] : []),
    ...(merged.length > 0 ? [`Not told apart: ${inWords(merged, 4)}.`] : []),
  ];
}

/** What the run found and, on the same line, what it could not look at; then what to do about that. */
export function summaryOf(detection: Detection): string[] {
  const { config, stats, intervals, alarms, records, unscoredSeries, scoredSeries, isJob } = detection;
  const reasons = stats.unscored ? [`${stats.unscored.problem} ${stats.unscored.remedy}`] : [];
  if (scoredSeries === 0 && records === 0) return stats.unscored ? reasons : [tooLittle(detection)];
  const found = isJob ? formatCount(records, 'record') : formatCount(alarms, 'anomaly', 'anomalies');
  const count = scoredSeries + unscoredSeries;
  const series = count > 1 ? `, over ${formatCount(count, 'series', 'series')}` : '';
  const finding = `Found ${found} in ${formatCount(intervals, 'interval')} of ${intervalText(detection)}${series}.`;
  const lines = [[finding, ...blindSpots(detection), ...reasons].join(' ')];
  if (unscoredSeries > 0) lines.push('A longer file, or a lower `warm_up`, would bring more series in.');
  if (stats.memory_status === 'hard_limit') {
    const remedy =
      isJob && config.model.memory_limit
        ? "Raise the job's model_memory_limit, or split the file"
        : 'Split the file';
    lines.push(`Some entities were left out, as there were too many to model. ${remedy}.`);
  }
  return lines;
}
