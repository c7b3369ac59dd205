import { formatWhole } from '../../../../common/wording';
import {
  kilometresBetween,
  nearness,
  placeOfMark,
  vectorOf,
  type Place,
  type Vector,
} from '../../functions/place';
import type { Plan } from '../../plan';
import type { Habit } from '../habit_model';

/** Distances in kilometres. */
const SAME_PLACE = 50;
const DAY_TRIP = 200;
const LONGEST_REACH = 1000;
const MOST_PLACES = 128;
const PLACE_BYTES = 200;

interface Haunt {
  place: Place;
  vector: Vector;
  weight: number;
  /** Half of the journey that first led here: one sample of how far this entity travels. */
  reach: number;
}

/** Falls with the fifth power of the distance. */
function kernel(distance: number, scale: number): number {
  const base = 1 + (distance / scale) ** 2;
  return 1 / (base * base * Math.sqrt(base));
}

function coordinatesOf([north, east]: Place): string {
  return `${Math.abs(north).toFixed(2)}°${north < 0 ? 'S' : 'N'} ${Math.abs(east).toFixed(2)}°${east < 0 ? 'W' : 'E'}`;
}

/** The places at which events happen. */
export class Places implements Habit {
  readonly period = 0;
  private haunts: Haunt[];

  constructor(_plan: Plan, saved: number[][] = []) {
    this.haunts = saved.map(([north, east, weight, reach]) => ({
      place: [north, east],
      vector: vectorOf([north, east]),
      weight,
      reach,
    }));
  }

  get bytes(): number {
    return 400 + this.haunts.length * PLACE_BYTES;
  }

  probability(mark: number): number {
    const vector = vectorOf(placeOfMark(mark));
    if (this.nearest(vector).distance <= DAY_TRIP) return 1;
    let [near, total] = [0, 0];
    for (const haunt of this.haunts) {
      const distance = kilometresBetween(vector, haunt.vector);
      near += haunt.weight * kernel(distance, DAY_TRIP);
      if (haunt.reach > DAY_TRIP) near += Math.min(1, haunt.weight) * kernel(distance, haunt.reach);
      total += haunt.weight;
    }
    return near / total;
  }

  actual(mark: number): number[] {
    return placeOfMark(mark);
  }

  typical(): Place {
    return [...this.haunts.reduce((a, b) => (b.weight > a.weight ? b : a)).place];
  }

  sentence(subject: string, mark: number): string {
    const [actual, typical] = [placeOfMark(mark), this.typical()];
    const distance = formatWhole(kilometresBetween(vectorOf(actual), vectorOf(typical)));
    return `${subject} was ${distance} km from the usual place: at ${coordinatesOf(actual)}, usually at ${coordinatesOf(typical)}`;
  }

  learn(mark: number): void {
    const place = placeOfMark(mark);
    const vector = vectorOf(place);
    const { haunt, distance } = this.nearest(vector);
    if (haunt && distance <= (this.haunts.length < MOST_PLACES ? SAME_PLACE : DAY_TRIP)) {
      haunt.weight++;
      return;
    }
    if (this.haunts.length >= MOST_PLACES) this.mergeLightest();
    this.haunts.push({ place, vector, weight: 1, reach: haunt ? Math.min(distance / 2, LONGEST_REACH) : 0 });
  }

  halve(): void {
    for (const haunt of this.haunts) haunt.weight /= 2;
    this.haunts = this.haunts.filter(({ weight }) => weight > 0.1);
  }

  save(): number[][] {
    return this.haunts.map(({ place, weight, reach }) => [...place, weight, reach]);
  }

  private nearest(vector: Vector): { haunt?: Haunt; distance: number } {
    let nearest: Haunt | undefined;
    let most = -Infinity;
    for (const haunt of this.haunts) {
      const near = nearness(vector, haunt.vector);
      if (near <= most) continue;
      nearest = haunt;
      most = near;
    }
    return { haunt: nearest, distance: nearest ? kilometresBetween(vector, nearest.vector) : Infinity };
  }

  private mergeLightest(): void {
    const lightest = this.haunts.reduce((a, b) => (b.weight < a.weight ? b : a));
    this.haunts.splice(this.haunts.indexOf(lightest), 1);
    const { haunt, distance } = this.nearest(lightest.vector);
    if (!haunt) return;
    haunt.weight += lightest.weight;
    haunt.reach = Math.max(haunt.reach, Math.min(distance, LONGEST_REACH));
  }
}
