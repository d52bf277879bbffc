// Linear and logarithmic scales for values of any size, with their ticks.

import { ticks } from "d3-array";
import { powerOfTen, quantity } from "./format";

const MAX_DECADES = 12;

/**
 * Places values on a line. A position is the log of the magnitude, or the value over a power of ten, so
 * positions are always of a modest size, though values run from 1e-30 to 1e53.
 */
export class Scale {
  readonly low: number;
  readonly high: number;
  private readonly exponent: number = 0;
  private readonly factor: number = 1;
  private readonly floor: number;

  constructor(
    data: ArrayLike<number>[],
    readonly isLog: boolean,
    { symmetric = false, decades = MAX_DECADES, floor = 0 } = {},
  ) {
    this.floor = floor;
    let [least, most] = [Infinity, -Infinity];
    for (const values of data) {
      for (let index = 0; index < values.length; index++) {
        const signed = values[index] ?? NaN;
        const value = isLog ? Math.max(Math.abs(signed), floor) || NaN : signed;
        if (value < least && value > -Infinity) least = value;
        if (value > most && value < Infinity) most = value;
      }
    }
    if (least > most) least = most = isLog ? 1 : 0;
    if (isLog) {
      most = Math.log10(most);
      least = Math.max(Math.log10(least), most - decades);
    } else {
      const size = Math.max(-least, most);
      const exponent = size > 1e-300 ? Math.floor(Math.log10(size)) : 0;
      if (exponent > 3 || exponent < -2) [this.exponent, this.factor] = [exponent, 10 ** exponent];
      [least, most] = symmetric ? [-size, size] : [least, most];
      [least, most] = [least / this.factor, most / this.factor];
    }
    // A field that is uniform but for rounding is drawn as uniform.
    const size = isLog ? 1 : Math.max(-least, most);
    const margin = most - least > 1e-9 * size && size > 1e-300 ? 0 : 0.5 * (size > 1e-300 ? size : 1);
    [this.low, this.high] = [least - margin, most + margin];
  }

  position(value: number): number {
    return this.isLog ? Math.log10(Math.max(Math.abs(value), this.floor)) : value / this.factor;
  }

  value(position: number): number {
    return this.isLog ? 10 ** position : position * this.factor;
  }

  /** The units of the tick labels, which hold the power of ten that the labels leave out. */
  units(units: string): string {
    return this.exponent === 0 ? units : `${units ? "" : "×"}${powerOfTen(this.exponent)} ${units}`.trim();
  }

  /** The positions of about `count` round values. */
  ticks(count: number, low = this.low, high = this.high): number[] {
    if (!this.isLog) return ticks(low, high, count);
    if (high - low < 0.7) return ticks(10 ** low, 10 ** high, count).map(Math.log10);
    const stride = Math.ceil((high - low) / (count + 1));
    const multiples = high - low < 1.7 ? [1, 2, 5] : [1];
    const positions = [];
    for (let power = stride * Math.floor(low / stride); power <= high; power += stride) {
      positions.push(...multiples.map((multiple) => power + Math.log10(multiple)));
    }
    return positions.filter((position) => position >= low && position <= high);
  }

  label(position: number): string {
    if (!this.isLog) return String(Number(position.toPrecision(12))).replace("-", "−");
    const isLarge = Math.max(-this.low, this.high) >= 4 && position !== 0;
    return Number.isInteger(position) && isLarge ? powerOfTen(position) : quantity(10 ** position, 8);
  }
}
