export const figure = (value: number, digits: number): string =>
  value.toLocaleString('en-US', { maximumFractionDigits: digits });
export const comparison = (actual: number, expected: number): string =>
  actual > expected ? 'above' : 'below';
export function localTime(time: number, timeZone: string): number {
  if (timeZone === 'UTC') return time;
  return Date.parse(`${new Date(time).toLocaleString('sv-SE', { timeZone }).replace(' ', 'T')}Z`);
}
