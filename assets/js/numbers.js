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
