/** A checkpoint that is cut short, damaged, or written by a later release. */
export class CheckpointError extends Error {
  constructor(readonly problem: string) {
    super(`The checkpoint cannot be read: ${problem}.`);
  }
}

const CHECKSUM_BYTES = 4;
/** Typed arrays are then copied whole. */
const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
/** So few numbers are copied sooner one by one. */
const FEW = 16;
const SPARE = { buffers: 4, bytes: 256 * 1024 };

/** The buffers of finished writers. Growing a new one for each model takes as long as filling it. */
const spareBuffers: Uint8Array[] = [];

/** FNV-1a over 32-bit words. Every step is a bijection, so damage within one word is always noticed. */
function checksum(view: DataView, length: number): number {
  let hash = 0x811c9dc5 ^ length;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x01000193);
    hash ^= hash >>> 15;
  }
  for (; at < length; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x01000193);
  return hash >>> 0;
}

/** Writes little-endian values one after another. `ByteReader` reads them back in the same order. */
export class ByteWriter {
  private buffer: Uint8Array = spareBuffers.pop() ?? new Uint8Array(256);
  private view = new DataView(this.buffer.buffer);
  private length = 0;

  /** Starts a part of the checkpoint whose layout has its own version, counted from 1. */
  version(version: number): this {
    return this.uint(version);
  }

  bool(value: boolean): this {
    return this.uint(value ? 1 : 0);
  }

  /** A whole number from 0 to 2^53 - 1, in one byte for every 7 bits. */
  uint(value: number): this {
    if (!Number.isSafeInteger(value) || value < 0) {
      throw new RangeError(`Expected a whole number of at least 0, got ${value}.`);
    }
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.byte((rest % 128) + 128);
    return this.byte(rest);
  }

  f32(value: number): this {
    const at = this.reserve(4);
    this.view.setFloat32(at, value, true);
    return this;
  }

  f64(value: number): this {
    const at = this.reserve(8);
    this.view.setFloat64(at, value, true);
    return this;
  }

  f32s(values: ArrayLike<number>): this {
    this.uint(values.length);
    if (IS_LITTLE_ENDIAN && values instanceof Float32Array && values.length > FEW) return this.raw(values);
    for (let i = 0; i < values.length; i++) this.f32(values[i]);
    return this;
  }

  f64s(values: ArrayLike<number>): this {
    this.uint(values.length);
    if (IS_LITTLE_ENDIAN && values instanceof Float64Array && values.length > FEW) return this.raw(values);
    for (let i = 0; i < values.length; i++) this.f64(values[i]);
    return this;
  }

  bytes(values: Uint8Array): this {
    return this.uint(values.length).raw(values);
  }

  /** Stored as UTF-16 code units, so that a lone surrogate survives. */
  string(value: string): this {
    this.uint(value.length);
    for (let i = 0; i < value.length; i++) this.uint(value.charCodeAt(i));
    return this;
  }

  /** Everything written so far, followed by a checksum, in a buffer of its own. */
  finish(): Uint8Array {
    const result = new Uint8Array(this.length + CHECKSUM_BYTES);
    result.set(this.buffer.subarray(0, this.length));
    new DataView(result.buffer).setUint32(this.length, checksum(this.view, this.length), true);
    if (
      spareBuffers.length < SPARE.buffers &&
      this.buffer.length <= SPARE.bytes &&
      this.buffer.length > this.length
    )
      spareBuffers.push(this.buffer);
    // It is full, so a further write moves on to a new buffer.
    this.buffer = result.subarray(0, this.length);
    this.view = new DataView(result.buffer);
    return result;
  }

  private byte(value: number): this {
    const at = this.reserve(1);
    this.buffer[at] = value;
    return this;
  }

  private raw({ buffer, byteOffset, byteLength }: ArrayBufferView): this {
    const at = this.reserve(byteLength);
    this.buffer.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    return this;
  }

  private reserve(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.buffer.length) {
      const grown = new Uint8Array(Math.max(this.length + 256, this.buffer.length * 2));
      grown.set(this.buffer);
      this.buffer = grown;
      this.view = new DataView(grown.buffer);
    }
    return at;
  }
}

/** Reads what `ByteWriter.finish` returned. Throws `CheckpointError` on anything else. */
export class ByteReader {
  private readonly view: DataView;
  private readonly end: number;
  private at = 0;

  constructor(private readonly buffer: Uint8Array) {
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
    this.end = buffer.length - CHECKSUM_BYTES;
    if (this.end < 0 || this.view.getUint32(this.end, true) !== checksum(this.view, this.end)) {
      throw new CheckpointError('it is cut short or damaged');
    }
  }

  /** The version of the part that follows, from 1 to `latest`. `part` names it in the error. */
  version(part: string, latest: number): number {
    const version = this.uint();
    if (version < 1 || version > latest) {
      throw new CheckpointError(`its ${part} has format ${version}, and this release reads up to ${latest}`);
    }
    return version;
  }

  bool(): boolean {
    return this.uint() !== 0;
  }

  uint(): number {
    let value = 0;
    for (let scale = 1; scale <= Number.MAX_SAFE_INTEGER; scale *= 128) {
      const byte = this.buffer[this.take(1)];
      value += (byte % 128) * scale;
      if (byte < 128) return value;
    }
    throw new CheckpointError('a number in it is too long');
  }

  f32(): number {
    return this.view.getFloat32(this.take(4), true);
  }

  f64(): number {
    return this.view.getFloat64(this.take(8), true);
  }

  f32s(): Float32Array {
    const values = new Float32Array(this.count(4));
    for (let i = 0; i < values.length; i++) values[i] = this.f32();
    return values;
  }

  f64s(): Float64Array {
    const values = new Float64Array(this.count(8));
    for (let i = 0; i < values.length; i++) values[i] = this.f64();
    return values;
  }

  /** A view of the checkpoint, not a copy: keeping it keeps the whole checkpoint in memory. */
  bytes(): Uint8Array {
    const at = this.take(this.count(1));
    return this.buffer.subarray(at, this.at);
  }

  string(): string {
    let text = '';
    for (let left = this.count(1); left > 0; left--) text += String.fromCharCode(this.uint());
    return text;
  }

  /** The length of a list, checked before anything is allocated for it. */
  private count(itemBytes: number): number {
    const count = this.uint();
    this.expect(count * itemBytes);
    return count;
  }

  private take(count: number): number {
    this.expect(count);
    this.at += count;
    return this.at - count;
  }

  private expect(count: number): void {
    if (count > this.end - this.at) throw new CheckpointError('it ends too early');
  }
}
