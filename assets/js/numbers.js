// Numbers as text. The sentence and the panels both take theirs from here, so they cannot disagree.

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function figure(value, digits = 3) {
  if (Math.abs(value) >= 10 ** (digits - 1)) return Math.round(value).toLocaleString("en");
  return String(Number(value.toPrecision(digits)));
}

// Two figures with as many digits as it takes to tell them apart.
export function apart(a, b) {
  let digits = 3;
  while (digits < 7 && figure(a, digits) === figure(b, digits)) digits += 1;
  return [figure(a, digits), figure(b, digits)];
}

const hundredths = (share) => Number((100 * share).toPrecision(10));

// A limit that the user set, with all its digits.
export const exactPercent = (share) => `${hundredths(share)}%`;

// With as few decimals as keep the share on its own side of `limit`, and off 0 and 100 unless it is there.
export function percent(share, limit = 0, round = Math.round) {
  const exact = hundredths(share);
  const faithful = (shown) =>
    [0, hundredths(limit), 100].every((mark) => Math.sign(shown - mark) === Math.sign(exact - mark));
  for (let decimals = exact < 1 ? 2 : 1; ; decimals++) {
    const shown = round(Number((exact * 10 ** decimals).toPrecision(10))) / 10 ** decimals;
    if (faithful(shown) || decimals === 6) return `${shown}%`;
  }
}

// An interval is rounded outwards, so that "at least" and "at most" stay true.
export const atLeast = (arm, pf) => percent(arm.lower < 1e-4 && pf > 1e-4 ? 0 : arm.lower, pf, Math.floor);
export const atMost = (arm, pf) => percent(arm.upper, pf, Math.ceil);

// The view by hand writes plain decimals, which a student can type into a calculator.
export function decimal(value, decimals) {
  const text = value.toFixed(Math.min(Math.max(decimals, 0), 40));
  return Number(text) === 0 ? text.replace("-", "") : text.replace("-", "−");
}
export const rounded = (value, decimals) => Number(decimal(value, decimals).replace("−", "-"));
export const decimalsFor = (size) => Math.max(2 - Math.floor(Math.log10(size || 1)), 0);

// A chance as a decimal, with enough digits to keep it on its own side of `limit`.
export function chance(share, limit, more = 0) {
  const side = (value) => Math.sign(hundredths(value) - hundredths(limit));
  let decimals = 2 + more;
  while (decimals < 8 && side(rounded(share, decimals)) !== side(share)) decimals += 1;
  return decimal(share, decimals);
}

// Returns `work(more)` for the fewest further decimals at which `isClear` holds for it.
export function withEnoughDigits(work, isClear) {
  for (let more = 0; more <= 5; more++) {
    const result = work(more);
    if (isClear(result)) return result;
  }
  return work(0);
}

// Records hold seven digits, so closer values than this are ties.
export const areTied = (a, b) => Math.abs(a - b) <= 2e-6 * Math.max(Math.abs(a), Math.abs(b));
