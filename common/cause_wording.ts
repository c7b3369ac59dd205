import type { Explanation, IncidentCause, LeftOut, ShareOf, Symptom, Where } from './causes';
import { asSentence, formatCount } from './wording';

export const SHARES: Record<ShareOf, string> = {
  documents: 'the documents',
  total: 'the total',
  distinct_values: 'the distinct values',
  extreme_values: 'the unusual values',
};

const REASONS: Record<LeftOut['reason'], string> = {
  identifier: 'nearly every value is different',
  measurement: 'measurements',
  not_groupable: 'cannot be grouped',
  field_limit: 'over the limit on fields',
  many_values: 'all but the largest values',
};

/** `28%`, `0.4%`, `<0.1%`. Only all is `100%`, and only none is `0%`. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share > 0.999 && share < 1) return '>99.9%';
  return `${Number((100 * share).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;
}

/** `zone eu-west-1b and version 2.4.1`. */
export function describeWhere(where: Where): string {
  const parts = Object.entries(where).map(([field, value]) => `${field} ${value === '' ? '""' : value}`);
  return parts.length < 2 ? parts.join('') : `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}`;
}

/** `zone b explains 96% of the change (28% of the total, usually 6%)`. */
export function describeCause(cause: IncidentCause, shareOf: ShareOf): string {
  const verb = Object.keys(cause.where).length > 1 ? 'together explain' : 'explains';
  const shares = `${formatShare(cause.share)} of ${SHARES[shareOf]}, usually ${formatShare(cause.usual_share)}`;
  return `${describeWhere(cause.where)} ${verb} ${formatShare(cause.explains)} of the change (${shares})`;
}

/** `status 503 in 60% of the documents, usually 0.2%`. */
export function describeSymptom({ field, value, share, usual_share: usual }: Symptom): string {
  const before = usual === 0 ? 'usually none' : `usually ${formatShare(usual)}`;
  return `${field} ${value} in ${formatShare(share)} of the documents, ${before}`;
}

function verdictOf({ verdict, reason, causes, fields, share_of: shareOf }: Explanation): string {
  switch (verdict) {
    case 'located':
      return `where: ${causes.map((cause) => describeCause(cause, shareOf)).join('; ')}`;
    case 'spread_evenly':
      return `the change is spread evenly over ${fields.length === 1 ? fields[0] : `the ${formatCount(fields.length, 'field')} searched`}`;
    case 'unchanged':
      return 'no place differs from normal times by more than chance';
    case 'unknown':
      return `the place is not known: ${reason}`;
  }
}

/** A sentence on where the change lies, and one on its symptoms if it has any. Plain text, with users' values in it. */
export function describeExplanation(explanation: Explanation): string {
  const { symptoms, causes } = explanation;
  const seen = `${causes.length > 0 ? 'seen there' : 'seen'}: ${symptoms.map(describeSymptom).join('; ')}`;
  return [verdictOf(explanation), ...(symptoms.length > 0 ? [seen] : [])].map(asSentence).join(' ');
}

/** `Left out: trace.id (nearly every value is different).`, or nothing. */
export function describeLeftOut(leftOut: LeftOut[]): string {
  const groups = Object.entries(REASONS).flatMap(([reason, words]) => {
    const fields = leftOut.filter((each) => each.reason === reason).map(({ field }) => field);
    return fields.length > 0 ? [`${fields.join(', ')} (${words})`] : [];
  });
  return groups.length > 0 ? `Left out: ${groups.join('; ')}.` : '';
}
