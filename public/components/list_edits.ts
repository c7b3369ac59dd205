export const replacedAt = <T>(items: T[], index: number, item: T): T[] =>
  items.map((each, i) => (i === index ? item : each));

export const removedAt = <T>(items: T[], index: number): T[] => items.filter((_, i) => i !== index);
