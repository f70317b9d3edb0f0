// Worksheets for the safety test, with L and U, and for the steps that only show how the arms stand.
import { safetyOf } from "./board.js";
import { capital, sentence, wordsFor } from "./narration.js";
import { areTied, chance, counted, decimal, rounded, withEnoughDigits } from "./numbers.js";
import { isBarred, isPriced, worthOf } from "./priced.js";
import { KL_NOTE, rewardDecimals, valueName } from "./sheet-parts.js";

function intervalRows(record, { trials, f, lower, upper }) {
  const [rate, low, high] = [f, lower, upper].map((share) => chance(share, record.pf, share < 0.001 && share ? 4 : 2));
  const counting = ["F", `${Math.round(f * trials)} ÷ ${trials}`, rate];
  if (record.waldZ) {
    const width = `${decimal(record.waldZ, 3)} × √(${rate} × (1 − ${rate}) ÷ ${trials})`;
    const notes = [
      `Wald's interval, where z = ${decimal(record.waldZ, 3)} comes from ε = ${record.epsilon}, is`,
      { formula: "F ± z × √(F × (1 − F) ÷ n)" },
      "It is cut off at 0 and at 1.",
    ];
    return { notes, rows: [counting, ["L", `${rate} − ${width}`, low], ["U", `${rate} + ${width}`, high]] };
  }
  const level = decimal(Math.log((Math.log(trials) + 1) / (record.epsilon / 2)), 2);
  const edge = (name, share, isEnd) => [
    name,
    isEnd ? "the same as F" : `${trials} × KL(${rate}, ${name}) = ${level}`,
    share,
  ];
  return {
    notes: [
      `L and U bound the rates that n = ${trials} tries leave believable. Each may be wrong with a chance of ε ÷ 2.`,
      "They are found by trial, as the two rates at which n × KL(F, rate) reaches",
      { formula: `ln((ln(${trials}) + 1) ÷ (${record.epsilon} ÷ 2)) = ${level}` },
      ...KL_NOTE,
    ],
    rows: [counting, edge("L", low, f === 0), edge("U", high, f === 1)],
  };
}

function testLength({ trialsToDecide, trialsInReach }) {
  if (!trialsToDecide) return "";
  const first = `A test may take 3 × ln(2 ÷ ε) ÷ Pf = ${Math.round(trialsToDecide)} trips.`;
  if (!trialsInReach) return `${first} If it is still open then, F itself decides.`;
  return `${first} It goes on only while ${Math.round(trialsInReach / trialsToDecide)} times as many would settle it.`;
}

// Why a test ends while its interval still holds Pf.
function closeCall(record, { action }, arm) {
  if (action === "check" || !record.trialsInReach) return "";
  const isCapped = arm.trials >= record.mostTrials;
  const cause = isCapped
    ? "The test has reached its cap"
    : `At this F, even ${counted(Math.round(record.trialsInReach), "trip")} would not settle it`;
  return ` ${cause}, so F itself decides: it is ${arm.f <= record.pf ? "at most" : "above"} Pf.`;
}

function safetyPullsNote(record, { checks, total }) {
  if (record.kind !== "tree" || !checks) return [];
  return [
    `Safety tests took ${checks} of the ${counted(total, "pull")} so far. They grow no tree, so N leaves them out.`,
  ];
}

export function intervalSheet(record, scene) {
  const arm = scene.arms[scene.arm];
  const { notes, rows } = intervalRows(record, arm);
  const said = sentence(record, { ...scene, byPhase: false });
  const upshot = {
    safe: `U is at most Pf = ${record.pf}, so it is safe.`,
    unsafe: `L is above Pf = ${record.pf}, so it is unsafe.`,
    open: `Pf = ${record.pf} lies between L and U, so it could be either.${closeCall(record, scene, arm)}`,
  };
  return {
    title: `Is ${wordsFor(record, scene).name} safe?`,
    said,
    notes: [...notes, ...(/between|at least|at most/.test(said) ? ["The sentence rounds L down and U up."] : [])],
    footnote: testLength(record),
    head: ["", "Worked out", "Value"],
    rows: rows.map((cells) => ({ cells })),
    upshot: upshot[safetyOf(arm, record.pf)],
  };
}

// The arms as they stand, for a step that needs no arithmetic.
export function standingSheet(record, scene) {
  const { arms, stage, action } = scene;
  const [d, isRisky, isTree] = [rewardDecimals(record), record.pf < 1, record.kind === "tree"];
  const { name } = wordsFor(record, scene);
  const tried = arms.map((arm, a) => ({ ...arm, a })).filter((arm) => arm.pulls);
  const state = (arm) =>
    arm.out ? "is out" : arm.beaten ? "is beaten" : isRisky && arm.f > record.pf ? "looks unsafe" : "";
  const { more } = withEnoughDigits(
    (digits) => ({ more: digits }),
    (shown) => {
      const own = arms[scene.arm]?.mean ?? Number.NaN;
      return tried.every(
        ({ mean }) => areTied(mean, own) || rounded(mean, d + shown.more) !== rounded(own, d + shown.more),
      );
    },
  );
  const rows = tried.map((arm) => ({
    cells: [
      arm.name,
      arm.pulls - (isTree ? arm.checks : 0),
      decimal(arm.mean, d + more),
      ...(isRisky ? [chance(arm.f, record.pf)] : []),
      state(arm),
    ],
    chosen: arm.a === scene.arm,
    right:
      scene.arm >= 0 &&
      areTied(arm.mean, arms[scene.arm].mean) &&
      !arm.out &&
      arm.f <= record.pf === arms[scene.arm].f <= record.pf,
    out: arm.out,
  }));
  const sheet = {
    title: "The arms",
    head: ["Arm", "N", capital(valueName(record)), ...(isRisky ? ["F"] : []), ""],
    rows,
  };
  if (stage.kind === "seek") {
    return {
      ...sheet,
      said: `Pull ${name} again: it leads, but none of its plans looks safe yet.`,
      notes: [
        `Its F is above Pf = ${record.pf}, but by no more than four times. A safer plan may lie deeper in its tree.`,
        `So it may grow to ${record.seeking} pulls before it is tested.`,
      ],
    };
  }
  const said = sentence(record, { ...scene, byPhase: false });
  const notes = [armsNote(record), ...safetyPullsNote(record, scene), ...(record.ruleNotes ?? [])];
  if (action !== "cap" || !isTree) return { ...sheet, said, notes };
  if (isPriced(record)) return pricedChoice(record, scene, tried, said);
  const rule = {
    paper: `The robot moves to the arm with the largest Q among those whose F is at most Pf = ${record.pf}.`,
    textbook: "The robot moves to the arm with the largest Q, whatever its F is.",
  }[record.rules.choose];
  const question =
    rule && scene.arm >= 0 ? "The search has used up its pulls. Which move does the robot make?" : undefined;
  return { ...sheet, said, notes: [...notes, ...(rule ? [rule] : [])], question, hiddenFrom: 9 };
}

function pricedChoice(record, scene, tried, said) {
  const [d, price] = [rewardDecimals(record) + 1, Number(record.price.toPrecision(6))];
  const state = (a) => (a === 0 ? "is the planned move" : isBarred(record, scene, a) ? "is too risky" : "");
  const cells = ({ name, mean, f, a }) => {
    const working = `${decimal(mean, d)} − ${price} × ${chance(f, record.pf, 2)}`;
    return [name, working, decimal(worthOf(record, mean, f), d), state(a)];
  };
  const lead = `Trips are noisy, so another move must beat the planned one by ${decimal(record.headStart, d)}.`;
  return {
    title: "What each move is worth",
    said,
    notes: [
      { formula: "Worth = Q − price × F" },
      ...(record.isBound
        ? ["This search may not leave the planned order."]
        : [lead, "That head start is a share of the largest reward."]),
      ...(scene.legs ? [] : [`In the first decision, F is the whole mission's risk. It must be at most ${record.pf}.`]),
    ],
    head: ["Arm", "With its numbers put in", "Worth", ""],
    rows: tried.map((arm) => ({ cells: cells(arm), chosen: arm.a === scene.arm })),
    question: "The search has used up its pulls. Which move does the robot make?",
    hiddenFrom: 9,
  };
}

function armsNote(record) {
  if (record.kind === "tree") return "An arm is a possible next move. N, Q and F are those of its node.";
  return `N counts an arm's pulls${record.pf < 1 ? ", and F is the share of them that failed" : ""}.`;
}
