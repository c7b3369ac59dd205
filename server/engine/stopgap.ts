export const figure = (value: number, digits: number): string =>
  value.toLocaleString('en-US', { maximumFractionDigits: digits });
export const comparison = (actual: number, expected: number): string =>
  actual > expected ? 'above' : 'below';
