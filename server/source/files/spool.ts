import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** Pieces of bytes to be read again in order. They are held compressed, which leaves no file to clean up. */
export class Spool {
  private readonly pieces: Uint8Array[] = [];

  add(piece: Uint8Array): void {
    // The copy frees zlib's 16 KB buffer, of which a small result is only a view.
    this.pieces.push(new Uint8Array(deflateRawSync(piece, { level: 1 })));
  }

  *[Symbol.iterator](): Generator<Buffer> {
    for (const piece of this.pieces) yield inflateRawSync(piece);
  }
}
