import type { DetectorConfig } from '../../../common/detector';
import { isObject } from '../../../common/json';
import type { Row } from '../../../common/row';
import { rolesByField } from '../needs';
import { timeParser, type TimeParser } from '../../../common/time/time_format';
import { dictionary, fieldWriter, type FieldWriter } from './values';

export interface DocumentCounts {
  documents: number;
  /** Top-level fields of the documents, apart from the time field. */
  fields: number;
  /** Documents dropped because their time was missing or unreadable. */
  invalidDates: number;
  /** Once for each field that the detector reads and a kept document lacks. */
  missingFields: number;
}

function collect(value: unknown, name: string | undefined, found: unknown[]): void {
  if (Array.isArray(value)) {
    for (const item of value) collect(item, name, found);
  } else if (name === undefined) {
    if (value !== null && value !== undefined) found.push(value);
  } else if (isObject(value)) {
    if (Object.hasOwn(value, name)) collect(value[name], undefined, found);
    for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
      const head = name.slice(0, dot);
      if (Object.hasOwn(value, head)) collect(value[head], name.slice(dot + 1), found);
    }
  }
}

/** The values of `a.b.c`, whether the document nests it, writes it with dots, or mixes the two. */
export function valuesAt(document: unknown, name: string): unknown[] {
  if (!name.includes('.') && isObject(document) && Object.hasOwn(document, name)) {
    const value = document[name];
    if (typeof value === 'string' || typeof value === 'number') return [value];
  }
  const found: unknown[] = [];
  collect(document, name, found);
  return found;
}

/** Turns posted documents, or the records of a file, into rows. */
export class DocumentReader {
  readonly counts: DocumentCounts = { documents: 0, fields: 0, invalidDates: 0, missingFields: 0 };
  private readonly timeField: string;
  private readonly parseTime: TimeParser;
  private readonly writers: Array<[string, FieldWriter]>;

  constructor(config: DetectorConfig) {
    this.timeField = config.source.time_field;
    this.parseTime = timeParser(config.source.time_format);
    this.writers = [...rolesByField(config)].map(([name, roles]) => [name, fieldWriter(name, roles)]);
  }

  /** Undefined for a document without a readable time. `time` stands in for the time field. */
  row(document: unknown, time?: number): Row | undefined {
    this.counts.documents++;
    if (isObject(document)) {
      this.counts.fields += Object.keys(document).length - Number(Object.hasOwn(document, this.timeField));
    }
    time ??= this.parseTime(valuesAt(document, this.timeField)[0]);
    if (time === undefined) {
      this.counts.invalidDates++;
      return undefined;
    }
    const row: Row = { time, count: 1, fields: dictionary() };
    for (const [name, write] of this.writers) {
      const values = valuesAt(document, name);
      if (values.length > 0) write(row, values);
      else this.counts.missingFields++;
    }
    return row;
  }
}
