import { symbol, symbolCircle, symbolDiamond2, symbolSquare, symbolTriangle } from 'd3-shape';
import React, { type ReactElement } from 'react';
import { SEVERITIES, severityOf, type Severity } from '../../common/result';
import { capitalized, formatCount } from '../../common/wording';
import { severityColour } from '../app/theme';

/** Severity is told by shape as well as by colour. */
const SHAPES: Record<Severity, string | null> = {
  low: symbol(symbolCircle, 26)(),
  warning: symbol(symbolCircle, 56)(),
  minor: symbol(symbolSquare, 60)(),
  major: symbol(symbolDiamond2, 78)(),
  critical: symbol(symbolTriangle, 66)(),
};

/** Rounded down, so that 74.6 does not show as a critical 75. */
export function formatScore(score: number): string {
  return score < 1 ? '<1' : String(Math.floor(score));
}

interface MarkProps {
  score: number;
  x: number;
  y: number;
  scale?: number;
}

/** For use inside an SVG. */
export function SeverityMark({ score, x, y, scale = 1 }: MarkProps): ReactElement {
  const severity = severityOf(score);
  return (
    <path
      className="dwMark"
      d={SHAPES[severity] ?? undefined}
      transform={`translate(${x},${y}) scale(${scale})`}
      style={{ fill: severityColour(severity) }}
    />
  );
}

export function SeverityIcon({ score }: { score: number }): ReactElement {
  return (
    <svg width={14} height={14} className="dwSeverity__icon" aria-hidden>
      <SeverityMark score={score} x={7} y={severityOf(score) === 'critical' ? 8.5 : 7} />
    </svg>
  );
}

export function SeverityLabel({ score }: { score: number }): ReactElement {
  return (
    <span className="dwSeverity">
      <SeverityIcon score={score} />
      <span>{capitalized(severityOf(score))}</span> <span className="dwNote">{formatScore(score)}</span>
    </span>
  );
}

/** How many anomalies peaked in each severity. It doubles as the legend of the charts' marks. */
export function SeverityCounts({ counts }: { counts: Record<Severity, number> }): ReactElement {
  return (
    <span className="dwLegend">
      {SEVERITIES.filter(({ name }) => counts[name] > 0).map(({ name, from }) => (
        <span key={name} className="dwLegend__item">
          <SeverityIcon score={from} />
          {formatCount(counts[name], name, name)}
        </span>
      ))}
    </span>
  );
}
