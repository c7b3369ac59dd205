const UNITS = ['b', 'kb', 'mb', 'gb', 'tb', 'pb'];

export const MEGABYTE = 1024 * 1024;

/** Bytes for `512mb` or `1.5GB`; undefined for anything else. */
export function parseByteSize(text: string): number | undefined {
  const match = /^(\d{1,16}(?:\.\d{1,9})?) ?([kmgtp]?)b?$/.exec(text.trim().toLowerCase());
  return match ? Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(`${match[2]}b`)) : undefined;
}

/** OpenSearch's spelling, to one decimal: `1.5gb`. */
export function formatByteSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))}${UNITS[power]}`;
}
