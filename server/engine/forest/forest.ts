import { ByteReader, ByteWriter } from '../bytes';
import { Random } from '../random';

export interface ForestSettings {
  features: number;
  shingleSize: number;
  seed: number;
  /** A point's chance to stay in the sample falls by e every 1 / timeDecay points. Default 1/2560. */
  timeDecay?: number;
}

interface Node {
  mass: number;
  min: number[];
  max: number[];
  dim: number;
  cut: number;
  kids?: [Node, Node];
}
interface Sample {
  weight: number;
  point: number[];
}

const TREES = 50;
const SAMPLES = 256;

const side = (node: Node, point: number[]): number => (point[node.dim] <= node.cut ? 0 : 1);
const gap = (node: Node, point: number[], d: number): number =>
  Math.max(0, node.min[d] - point[d], point[d] - node.max[d]);
const round = (shingle: ArrayLike<number>): number[] => Array.from(shingle, Math.fround);

function join(dim: number, cut: number, a: Node, b: Node): Node {
  return {
    mass: a.mass + b.mass,
    min: a.min.map((v, d) => Math.min(v, b.min[d])),
    max: a.max.map((v, d) => Math.max(v, b.max[d])),
    dim,
    cut,
    kids: [a, b],
  };
}
function leaf(point: number[], mass = 1): Node {
  return { mass, min: point, max: point, dim: 0, cut: 0 };
}
function insert(node: Node | undefined, point: number[], random: Random): Node {
  if (!node) return leaf(point);
  let range = 0;
  for (let d = 0; d < point.length; d++) range += node.max[d] - node.min[d] + gap(node, point, d);
  if (range === 0) return leaf(point, node.mass + 1);
  let at = random.next() * range;
  for (let d = 0; d < point.length; d++) {
    const g = gap(node, point, d);
    if (at < g)
      return point[d] < node.min[d]
        ? join(d, point[d] + at, leaf(point), node)
        : join(d, node.max[d] + at, node, leaf(point));
    at -= g;
  }
  const [a, b] = node.kids!;
  return side(node, point)
    ? join(node.dim, node.cut, a, insert(b, point, random))
    : join(node.dim, node.cut, insert(a, point, random), b);
}
function remove(node: Node, point: number[]): Node | undefined {
  if (!node.kids) return node.mass > 1 ? leaf(node.min, node.mass - 1) : undefined;
  const s = side(node, point);
  const rest = remove(node.kids[s], point);
  if (!rest) return node.kids[1 - s];
  return s ? join(node.dim, node.cut, node.kids[0], rest) : join(node.dim, node.cut, rest, node.kids[1]);
}
function scoreTree(root: Node, point: number[], shares?: Float64Array): number {
  const scale = Math.log2(root.mass + 1);
  let score = 0;
  let reach = 1;
  for (let node = root, depth = 0; ; node = node.kids![side(node, point)], depth++) {
    let outside = 0;
    let range = 0;
    for (let d = 0; d < point.length; d++) {
      outside += gap(node, point, d);
      range += node.max[d] - node.min[d];
    }
    if (outside + range === 0) {
      const seen = (reach * scale * (1 - node.mass / (2 * root.mass))) / (depth + Math.log2(node.mass + 1));
      if (shares) for (let d = 0; d < point.length; d++) shares[d] += seen / point.length;
      return score + seen;
    }
    const unit = (reach * scale) / (outside + range) / (depth + 1);
    score += unit * outside;
    if (shares) for (let d = 0; d < point.length; d++) shares[d] += unit * gap(node, point, d);
    reach *= range / (outside + range);
    if (!node.kids) return score;
  }
}
function candidates(node: Node, point: number[], free: readonly number[]): number[][] {
  if (!node.kids) return [node.min];
  return (free.includes(node.dim) ? node.kids : [node.kids[side(node, point)]]).flatMap((kid) =>
    candidates(kid, point, free),
  );
}

/** A shingle is `shingleSize` points of `features` values, oldest first: position = step * features + feature. */
export class Forest {
  updates = 0;
  private readonly random: Random;
  private roots: Node[] = [];
  private samples: Sample[][] = Array.from({ length: TREES }, () => []);

  constructor(private readonly settings: ForestSettings) {
    this.random = new Random(settings.seed);
  }

  get bytes(): number {
    return 1000 + this.samples[0].length * 500;
  }

  score(shingle: ArrayLike<number>): number {
    const point = round(shingle);
    return this.roots.reduce((sum, root) => sum + scoreTree(root, point), 0) / TREES;
  }

  learn(shingle: ArrayLike<number>): void {
    const point = round(shingle);
    this.samples.forEach((samples, t) => {
      const weight =
        Math.log(-Math.log(this.random.next())) - this.updates * (this.settings.timeDecay ?? 1 / 2560);
      if (samples.length === SAMPLES) {
        if (weight >= samples[0].weight) return;
        this.roots[t] = remove(this.roots[t], samples.shift()!.point)!;
      }
      const at = samples.findIndex((s) => s.weight < weight);
      samples.splice(at < 0 ? samples.length : at, 0, { weight, point });
      this.roots[t] = insert(this.roots[t], point, this.random);
    });
    this.updates++;
  }

  attribute(shingle: ArrayLike<number>): Float64Array {
    const shares = new Float64Array(shingle.length);
    for (const root of this.roots) scoreTree(root, round(shingle), shares);
    return shares.map((share) => share / TREES);
  }

  impute(shingle: ArrayLike<number>, positions: readonly number[]): Float64Array {
    const point = round(shingle);
    const distance = (other: number[]): number =>
      other.reduce((sum, v, d) => sum + (positions.includes(d) ? 0 : Math.abs(v - point[d])), 0);
    const nearest = this.roots.map((root) =>
      candidates(root, point, positions).reduce((a, b) => (distance(b) < distance(a) ? b : a)),
    );
    const result = Float64Array.from(shingle);
    if (nearest.length)
      for (const d of positions) result[d] = nearest.map((p) => p[d]).sort((a, b) => a - b)[TREES / 2];
    return result;
  }

  save(writer: ByteWriter): void {
    const { features, shingleSize, timeDecay = 1 / 2560 } = this.settings;
    writer
      .version(1)
      .uint(features)
      .uint(shingleSize)
      .uint(this.random.state)
      .f64(timeDecay)
      .uint(this.updates);
    const write = (node: Node): void => {
      writer.bool(!!node.kids);
      if (node.kids) writer.uint(node.dim).f64(node.cut);
      else writer.f32s(node.min).uint(node.mass);
      node.kids?.forEach(write);
    };
    this.roots.forEach((root, t) => {
      write(root);
      for (const sample of this.samples[t]) writer.f64(sample.weight).f32s(sample.point);
    });
  }

  static restore(reader: ByteReader): Forest {
    reader.version('forest', 1);
    const forest = new Forest({
      features: reader.uint(),
      shingleSize: reader.uint(),
      seed: reader.uint(),
      timeDecay: reader.f64(),
    });
    forest.updates = reader.uint();
    const read = (): Node =>
      reader.bool()
        ? join(reader.uint(), reader.f64(), read(), read())
        : leaf([...reader.f32s()], reader.uint());
    for (let t = 0; t < TREES && forest.updates > 0; t++) {
      forest.roots[t] = read();
      forest.samples[t] = Array.from({ length: forest.roots[t].mass }, () => ({
        weight: reader.f64(),
        point: [...reader.f32s()],
      }));
    }
    return forest;
  }

  release(): void {
    this.roots = [];
  }
}
