/** The first of `name`, `name-2`, `name-3`... that is free. */
export function unusedName(name: string, taken: string[], joint: string = '-'): string {
  let candidate = name;
  for (let count = 2; taken.includes(candidate); count++) candidate = `${name}${joint}${count}`;
  return candidate;
}

/** Fit to be part of an id or of an index name. It may be empty. */
export function slugOf(text: string, length: number): string {
  return text
    .toLowerCase()
    .replace(/\.keyword$/, '')
    .replace(/[^a-z0-9_]+/g, '-')
    .slice(0, length)
    .replace(/^[-_]+|[-_]+$/g, '');
}
