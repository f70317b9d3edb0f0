// What the player says of a search that puts a price on failing. Its first arm is the planned order's own move.
import { exactPercent, figure, percent } from "./numbers.js";

export const isPriced = (record) => record.rules?.choose === "priced";

export const worthOf = (record, q, f) => q - record.price * f;

// Only the first decision's F is that of the whole mission, so only there is Pf a limit.
export const isBarred = (record, scene, a) => scene.legs === 0 && a > 0 && scene.arms[a].f > record.pf;

export function pricedEnding(record, scene, { arm, name, named }) {
  const worths = scene.arms.map(({ mean, f, pulls }) => (pulls ? worthOf(record, mean, f) : -Infinity));
  const [own, best] = [figure(worths[scene.arm]), worths.indexOf(Math.max(...worths))];
  if (scene.arm > 0)
    return `It leaves the planned order for ${name}, which is worth ${own} against ${figure(worths[0])}.`;
  const kept = `It takes the planned move to ${name}, which is worth ${own} at a risk of ${percent(arm.f, record.pf)}.`;
  if (best === 0 || figure(worths[best]) === own) return kept;
  const why = isBarred(record, scene, best)
    ? `its F is above the ${exactPercent(record.pf)} allowed for the mission`
    : record.isBound
      ? "this search may not leave the order"
      : `that is within the head start of ${figure(record.headStart)}`;
  return `${kept} The move to ${named(best)} is worth ${figure(worths[best])}, but ${why}.`;
}

export function pricedAsides(record) {
  const [price, risk] = [figure(record.price), percent(record.risk, record.pf)];
  const source = record.isBound ? "by computation" : `on ${record.confirmedOn.toLocaleString("en")} fresh missions`;
  return [
    `A move is worth Q − ${price} × F, since a failure is priced at ${price}. Its worth can be less than 0.`,
    `At this price, whole missions fail ${risk} of the time, ${source}.`,
    "The planned move comes from an order of stops that was worked out before the mission.",
  ];
}
