import { KERNEL } from './kernel.generated';

/** The exports of assembly/index.ts. Its functions act on the open forest and the shingle in `exchange`. */
interface Kernel {
  memory: WebAssembly.Memory;
  imageAt: WebAssembly.Global;
  exchangeAt: WebAssembly.Global;
  changesAt: WebAssembly.Global;
  checkpointAt: WebAssembly.Global;
  maxCheckpointBytes: WebAssembly.Global;
  create(features: number, shingleSize: number, trees: number, seed: number): void;
  open(): void;
  imageBytes(): number;
  listChanges(): number;
  score(): number;
  attribute(): void;
  impute(): void;
  learn(chance: number): void;
  writeCheckpoint(): number;
  readCheckpoint(length: number): number;
}

/** All of a forest's state. While the forest is open, the workspace holds the newer copy. */
export interface Image {
  bytes: Uint8Array;
}

/**
 * A thread's one WebAssembly instance, in which one forest at a time is open. The others lie in ordinary
 * buffers, so they meet no 4 GB limit, fragment no heap, and are collected like any object. Switching costs
 * one copy in; only what changed is copied back.
 */
export class Workspace {
  readonly kernel: Kernel;
  readonly exchange: Float64Array;
  readonly checkpoint: Uint8Array;
  private readonly memory: Uint8Array;
  private readonly changes: Uint32Array;
  private readonly imageAt: number;
  private opened?: Image;

  constructor() {
    const module = new WebAssembly.Module(Buffer.from(KERNEL, 'base64'));
    this.kernel = new WebAssembly.Instance(module).exports as unknown as Kernel;
    const { memory, imageAt, exchangeAt, changesAt, checkpointAt, maxCheckpointBytes } = this.kernel;
    this.memory = new Uint8Array(memory.buffer);
    this.exchange = new Float64Array(memory.buffer, exchangeAt.value);
    this.changes = new Uint32Array(memory.buffer, changesAt.value);
    this.checkpoint = new Uint8Array(memory.buffer, checkpointAt.value, maxCheckpointBytes.value);
    this.imageAt = imageAt.value;
  }

  create(features: number, shingleSize: number, trees: number, seed: number): Image {
    this.close();
    this.kernel.create(features, shingleSize, trees, seed);
    this.opened = { bytes: new Uint8Array(this.kernel.imageBytes()) };
    return this.opened;
  }

  open(image: Image): void {
    if (image === this.opened) return;
    this.close();
    this.memory.set(image.bytes, this.imageAt);
    this.kernel.open();
    this.opened = image;
  }

  /** Call when the open forest may have changed size. The kernel then lists all of it as changed. */
  fit(image: Image): void {
    const length = this.kernel.imageBytes();
    if (length !== image.bytes.length) image.bytes = new Uint8Array(length);
  }

  discard(image: Image): void {
    if (image === this.opened) this.opened = undefined;
  }

  private close(): void {
    const { opened, changes, memory, imageAt } = this;
    if (!opened) return;
    for (let i = 0, end = 2 * this.kernel.listChanges(); i < end; i += 2) {
      opened.bytes.set(memory.subarray(changes[i], changes[i + 1]), changes[i] - imageAt);
    }
    this.opened = undefined;
  }
}

let shared: Workspace | undefined;

export function workspace(): Workspace {
  return (shared ??= new Workspace());
}
