import { CheckpointError } from './bytes';
import type { Shelf } from '../contract';

/** For runs that store nothing: files and previews. It holds no checkpoint past the next change. */
export class MemoryShelf implements Shelf {
  private readonly models = new Map<string, Uint8Array>();
  private serial = 0;

  async put(models: Uint8Array[]): Promise<string[]> {
    return models.map((model) => {
      const key = String(this.serial++);
      this.models.set(key, model);
      return key;
    });
  }

  async get(keys: string[]): Promise<Uint8Array[]> {
    return keys.map((key) => {
      const model = this.models.get(key);
      if (!model) throw new CheckpointError('one of its models is missing');
      return model;
    });
  }

  drop(keys: string[]): void {
    for (const key of keys) this.models.delete(key);
  }
}
