import { formatDuration } from '../../common/duration';
import { formatCount } from '../../common/wording';
import type { Detection } from './detect_file';

function tooLittle({ config, stats, intervals, rows }: Detection): string {
  const { updates, needed_updates: needed, model_count: models } = stats;
  const whose = models > 1 ? 'the fullest series has' : 'the file has';
  const have = `${formatCount(updates, 'interval')} of ${formatDuration(config.interval_ms)} with data`;
  const shorter = rows / Math.max(1, models) >= 2 * intervals ? 'a shorter `interval`, ' : '';
  const remedy =
    updates > 1
      ? `Give more data, ${shorter}or a \`warm_up\` below ${updates}`
      : `Give more data${shorter && ' or a shorter `interval`'}`;
  return `Too little data, so nothing was scored: a model first learns from ${updates + needed} intervals, and ${whose} ${have}. ${remedy}.`;
}

/** What the run found, and what it could not look at. */
export function summaryOf(detection: Detection): string[] {
  const { config, stats, intervals, alarms, records, unscoredSeries, scoredSeries, isJob } = detection;
  const reasons = stats.unscored ? [`${stats.unscored.problem} ${stats.unscored.remedy}`] : [];
  if (scoredSeries === 0 && records === 0) return stats.unscored ? reasons : [tooLittle(detection)];
  const found = isJob ? formatCount(records, 'record') : formatCount(alarms, 'anomaly', 'anomalies');
  const series = stats.model_count > 1 ? `, over ${formatCount(stats.model_count, 'series', 'series')}` : '';
  const lines = [
    `Found ${found} in ${formatCount(intervals, 'interval')} of ${formatDuration(config.interval_ms)}${series}.`,
    ...reasons,
  ];
  if (unscoredSeries > 0) {
    lines.push(
      `Too little data to score ${formatCount(unscoredSeries, 'series', 'series')}. A longer file, or a lower \`warm_up\`, would bring more in.`,
    );
  }
  if (stats.memory_status === 'hard_limit') {
    const remedy = config.model.memory_limit
      ? "Raise the job's model_memory_limit, or split the file"
      : 'Split the file';
    lines.push(`Some entities were left out, as there were too many to model. ${remedy}.`);
  }
  return lines;
}
