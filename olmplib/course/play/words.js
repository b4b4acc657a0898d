// Numbers and reasons in the reader's units and ids.
import { isWeighted } from "./model.js";

const LONGEST_INDEX = 5;

export const number = (value) =>
  String(Math.abs(value) >= 1 ? Number(value.toFixed(2)) : Number(value.toPrecision(3)));
export const hours = (p, ticks) => number(ticks / p.ticksAnHour);
export const items = (p, units) => number(units / p.unitsAnItem);
export const weightOf = (p, order) => number(p.weight[order] * p.weightUnit);
export const named = (p, orders) => orders.map((order) => p.ids[order]).join(", ") || "none";
export const objective = (p) => p.weightUnit ? "Weighted tardiness" : "Total tardiness";
export const total = (p, cost) =>
  p.weightUnit ? hours(p, cost * p.weightUnit) : `${hours(p, cost)} h`;

// Rounded, unless that would make different numbers look the same.
function apart(values, per) {
  const short = values.map((value) => number(value / per));
  return new Set(short).size === new Set(values).size ? short : values.map((value) => value / per);
}

// A theorem's verdict in words, as the library prints a Verdict.
export function reason(p, { rule, j, k, c, holds }) {
  const { q, d, weight, ids } = p;
  const isShort = Math.max(ids[j].length, ids[k].length) <= LONGEST_INDEX;
  const [J, K] = isShort ? [ids[j], ids[k]] : ["j", "k"];
  const atMost = (a, b) => a <= b ? "≤" : ">", atLeast = (a, b) => a >= b ? "≥" : "<";
  const [qj, qk] = apart([q[j], q[k]], p.unitsAnItem);
  const sizes = (sign) => `q_${J} = ${qj} ${sign(q[j], q[k])} q_${K} = ${qk}`;
  const weights = isWeighted(p) &&
    `weight_${J} = ${weightOf(p, j)} ${atLeast(weight[j], weight[k])} ` +
      `weight_${K} = ${weightOf(p, k)}`;
  const [dueJ, dueK, C] = apart([d[j], d[k], c], p.ticksAnHour);
  const dj = `d_${J} = ${dueJ}`, dk = `d_${K} = ${dueK}`;
  const conditions = {
    1: [
      weights,
      sizes(atMost),
      `${dj} ${atMost(d[j], Math.max(c, d[k]))} max(C(B_${K} ∪ {${K}}) = ${C}, ${dk})`,
    ],
    2: [
      weights || sizes(atLeast),
      `${dk} ${atLeast(d[k], Math.max(d[j], c))} max(${dj}, C(A′_${J} − {${K}}) = ${C})`,
    ],
    3: [!weights && sizes(atMost), `${dk} ${atLeast(d[k], c)} C(A′_${J}) = ${C}`],
  }[rule];
  const pair = isShort ? `${J} before ${K}` : `j = ${ids[j]} before k = ${ids[k]}`;
  const because = conditions.filter(Boolean).join(" and ");
  return `Theorem ${rule} ${holds ? "puts" : "does not put"} ${pair}: ${because}`;
}
