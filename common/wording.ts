export function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** With a capital and a full stop. */
export function asSentence(text: string): string {
  return `${capitalized(text).replace(/\.$/, '')}.`;
}

export function formatWhole(count: number): string {
  return Math.round(count).toLocaleString('en');
}

/** `1 anomaly`, `1,200 anomalies`. */
export function formatCount(count: number, one: string, many: string = `${one}s`): string {
  return `${formatWhole(count)} ${count === 1 ? one : many}`;
}
