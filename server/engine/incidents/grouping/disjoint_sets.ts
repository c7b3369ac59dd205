/** Union-find over the numbers below `size`, with path halving. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = Int32Array.from({ length: size }, (_, i) => i);
  }

  find(element: number): number {
    const { parents } = this;
    while (parents[element] !== element) element = parents[element] = parents[parents[element]];
    return element;
  }

  join(a: number, b: number): void {
    const [x, y] = [this.find(a), this.find(b)];
    this.parents[Math.max(x, y)] = Math.min(x, y);
  }
}
