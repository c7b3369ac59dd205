import type { ByteReader, ByteWriter } from '../state/bytes';
import { messageOffset, messageTokens, shifted, type AnalyzedMessage } from './analyzer';
import { detached, truncated } from './characters';
import type { Extent } from './description';
import type { Skeleton } from './skeleton';
import { covering, SLOT_KINDS, templateOf, type Template } from './template';

const MAX_EXAMPLE_LENGTH = 1000;
const LINE_BREAK = /[\n\r\u0085\u2028\u2029]/;

/** What is kept of a category. */
export interface CategoryState extends Extent {
  id: number;
  partition: string;
  skeleton: Skeleton;
  template: Template;
  examples: string[];
  matches: number;
  maxLength: number;
  /** Estimated once, from the first message: a template only loses text. Examples are counted apart. */
  bytes: number;
}

export const textBytes = (text: string): number => 48 + 2 * text.length;

/** The part of the message that was categorized. */
export function lineOf(message: string, analyzed: AnalyzedMessage): string {
  if (analyzed.edits.length === 0) return analyzed.text;
  return message.slice(
    messageOffset(analyzed, 0, true),
    messageOffset(analyzed, analyzed.text.length, false),
  );
}

export function newCategory(
  { id, partition, skeleton }: Pick<CategoryState, 'id' | 'partition' | 'skeleton'>,
  message: string,
  analyzed: AnalyzedMessage,
): CategoryState {
  const line = lineOf(message, analyzed);
  const tokens = shifted(messageTokens(analyzed), -messageOffset(analyzed, 0, true));
  const template = templateOf(line, tokens, analyzed.edits.length > 0);
  const { words, loose } = skeleton;
  const bytes = 1400 + textBytes(line) + 24 * words.length + 110 * loose.length + 56 * template.slots.length;
  return {
    id,
    partition,
    skeleton,
    template,
    examples: [],
    matches: 0,
    maxLength: 0,
    bytes,
    multiline: false,
    partial: false,
  };
}

/** Makes the category's description true of one more message. A recalled one has the line breaks of an earlier one. */
export function cover(
  category: CategoryState,
  message: string,
  line: string,
  recalled: boolean = false,
): void {
  category.template = covering(category.template, line);
  category.partial ||= line.length < message.length;
  category.multiline ||= !recalled && LINE_BREAK.test(message);
  category.maxLength = Math.max(category.maxLength, message.length);
}

/** The message as an example, unless the category has it already. */
export function newExample({ examples }: CategoryState, message: string): string | undefined {
  const example =
    message.length > MAX_EXAMPLE_LENGTH ? `${truncated(message, MAX_EXAMPLE_LENGTH - 3)}...` : message;
  return examples.includes(example) ? undefined : detached(example);
}

export function writeList<T>(writer: ByteWriter, items: T[], write: (item: T) => void): void {
  writer.uint(items.length);
  items.forEach((item) => write(item));
}

export const readList = <T>(reader: ByteReader, read: () => T): T[] =>
  Array.from({ length: reader.uint() }, read);

export function writeCategory(writer: ByteWriter, category: CategoryState): void {
  const { skeleton, template } = category;
  writer.string(category.partition);
  const slots = template.slots.map((slot) => SLOT_KINDS.indexOf(slot));
  for (const numbers of [skeleton.words, skeleton.loose, skeleton.values, slots]) {
    writeList(writer, numbers, (number) => writer.uint(number));
  }
  for (const texts of [template.literals, category.examples])
    writeList(writer, texts, (text) => writer.string(text));
  writer.f64(category.matches).uint(category.maxLength).uint(category.bytes);
  writer.bool(category.multiline).bool(category.partial);
}

export function readCategory(reader: ByteReader, id: number): CategoryState {
  const numbers = (): number[] => readList(reader, () => reader.uint());
  const texts = (): string[] => readList(reader, () => reader.string());
  return {
    id,
    partition: reader.string(),
    skeleton: { words: numbers(), loose: numbers(), values: numbers() },
    template: { slots: numbers().map((position) => SLOT_KINDS[position]), literals: texts() },
    examples: texts(),
    matches: reader.f64(),
    maxLength: reader.uint(),
    bytes: reader.uint(),
    multiline: reader.bool(),
    partial: reader.bool(),
  };
}
