// One plain sentence about the moment on show. Its figures are the scene's, which the panels draw too.
import { leadingSince, safetyOf } from "./board.js";
import { boundsOf, isOwnMethod } from "./bounds.js";
import { apart, atLeast, atMost, counted, exactPercent, figure, percent } from "./numbers.js";
import { isPriced, pricedEnding } from "./priced.js";
import { failing, servedAfter } from "./windows.js";

export const capital = (text) => text[0].toUpperCase() + text.slice(1);

export function sentence(record, scene) {
  if (record.kind === "plan") {
    const next = scene.legs < record.moves.length ? record.moves[scene.legs].text : outcome(record);
    return `${record.arrivals?.[scene.legs].text ?? ""} ${next}`.trim();
  }
  if (record.kind === "story") return scene.text;
  if (scene.moving) return moved(record, scene.legs);
  const words = wordsFor(record, scene);
  if (record.method && !record.tracking && scene.action !== "first") return bySimpleMethod(record, scene, words);
  if (record.ownRule && !(scene.byPhase && scene.pulling && scene.action !== "check" && scene.phase > 0))
    return inOwnWords(record, scene, words);
  if (scene.byPhase && scene.pulling && scene.action !== "check") return phaseSentence(record, scene, words);
  if (scene.action === "check") return tested(record, words);
  if (scene.pulling) return `${whyPulled(record, scene, words)} ${standing(record, scene, words)}`;
  return scene.event === "decision" ? ending(record, scene, words) : rejected(record, scene, words);
}

export function rewardAfter(record, legs) {
  const reached = new Set(servedAfter(record, legs));
  return [...reached].reduce((sum, v) => sum + record.map.reward[v], 0);
}

function outcome(record) {
  const [left, reward] = [record.left.at(-1), figure(rewardAfter(record, record.path.length - 1))];
  const spare = `${figure(left)} ${record.map.unit}`.trim();
  if (!record.failed) return `Home with a reward of ${reward}, and ${spare} to spare.`;
  if (left >= 0) return `That appointment had to be kept, so the mission fails, with a reward of ${reward}.`;
  const place = record.map.names[record.path.at(-1)];
  const over = figure(-left);
  return `The mission fails: the budget ran out by ${over} on the way to ${place}, with a reward of ${reward}.`;
}

function moved(record, legs) {
  const cost = figure(record.left[legs - 1] - record.left[legs]);
  const after =
    legs === record.path.length - 1
      ? outcome(record)
      : `${figure(record.left[legs])} is left, and a new search begins.`;
  if (record.arrivals?.[legs].text) return `${record.arrivals[legs].text} ${after}`;
  return `The leg to vertex ${record.map.names[record.path[legs]]} really cost ${cost}. ${after}`;
}

export function wordsFor(record, scene) {
  const tree = record.kind === "tree";
  const named = (a) => `${tree ? "vertex" : "arm"} ${scene.arms[a].name}`;
  return {
    tree,
    named,
    arm: scene.arms[scene.arm],
    name: scene.arm >= 0 ? named(scene.arm) : "",
    fails: tree ? `its plan ${failing(record).does}` : "it fails",
    trials: (count) => counted(count, tree ? "fresh trip" : "pull"),
    allowed: `you allow ${exactPercent(record.pf)}`,
  };
}

function whyPulled(record, scene, { arm, name, tree }) {
  const pull = scene.pulled ? `Pulled ${name}` : `Pull ${name}`;
  const was = scene.pulled ? "was" : "is";
  if (scene.action === "forced") return `${pull}, which ${scene.pulled ? "had" : "has"} too few pulls to be judged.`;
  if (scene.action === "track") return `${pull}, which ${was} furthest behind its target share.`;
  if (scene.action === "sample" && record.rules?.select === "own") return `${pull}, as the planner's own rule says.`;
  if (scene.action === "sample") return `${pull}, which ${scene.pulled ? "had" : "has"} the highest score.`;
  if (scene.action === "seek") return `${pull}, which ${was} the leader but had no plan that looked safe.`;
  if (!scene.pulled) return `Every arm gets one pull to begin with. Next is ${name}.`;
  const risk = tree ? `, ${failing(record).doing} ${percent(arm.f, record.pf)} of the time` : "";
  return `Every arm gets one pull to begin with. ${capital(name)} gave a reward of ${figure(arm.mean)}${risk}.`;
}

function bySimpleMethod(record, scene, { arm, name }) {
  const { action, board, step } = scene;
  const total = counted(scene.total, "pull");
  if (isOwnMethod(record) && action === "sample") {
    const [pulls, is] = scene.pulled ? ["pulled", "is now"] : ["pulls", "is"];
    return `Your rule ${pulls} ${name}, whose mean ${is} ${figure(arm.mean)}.`;
  }
  if (isOwnMethod(record) && !arm) return `After ${total} your rule is still unsure.`;
  if (isOwnMethod(record)) {
    const [z, beta] = apart(...record.lastEvidence);
    return `After ${total} the run stops, and names ${name} as the best. The evidence Z is ${z}, and β is ${beta}.`;
  }
  if (action === "sample") {
    const has = scene.pulled ? "had" : "has";
    const inTurn =
      scene.arm === board.leader[step] ? "the highest mean" : "the greatest high end of the leader's rivals";
    const reasons = { Greedy: "the highest mean", UCB1: "the highest mean plus bonus", LUCB: inTurn };
    return `${scene.pulled ? "Pulled" : "Pull"} ${name}, which ${has} ${reasons[record.method] ?? "the fewest pulls"}.`;
  }
  if (action === "eliminate") {
    const arms = boundsOf(record, scene);
    const [high, low] = apart(arms[scene.arm].high, arms[scene.leader].low);
    return `${capital(name)} is out: even its high end, ${high}, is below the leader's low end, ${low}.`;
  }
  if (arm) {
    const why = record.method === "LUCB" ? "its low end is above every rival's high end" : "it is the last arm left";
    return `${capital(name)} wins after ${total}: ${why}.`;
  }
  if (record.method !== "Greedy" && record.method !== "UCB1")
    return `The run stops at the cap of ${total}: the best arms are too close to tell apart.`;
  return `The game ends after ${total}. ${record.method} has no rule for stopping, and would go on for ever.`;
}

// A plugin's root rule gives its own reasons; only the facts are ours.
function inOwnWords(record, scene, words) {
  const { arm, name } = words;
  const [why, total] = [scene.board.why[scene.step], counted(scene.total, "pull")];
  if (scene.action === "first") return whyPulled(record, scene, words);
  if (scene.action === "cap") return ending(record, scene, words);
  if (scene.action === "check") return `${arm.trials ? tested(record, words) : `Is ${name} safe?`} ${why}`;
  if (scene.action === "drop") return `The plan of ${name} is dropped. ${why}`;
  if (scene.action === "eliminate") return `${capital(name)} is out. ${why}`;
  if (scene.action === "rule")
    return `After ${total} the rule ${arm ? `chooses ${name}` : "heads straight on"}. ${why}`;
  if (!scene.pulled) return `Pull ${name}. ${why}`;
  return `Pulled ${name}, which now has Q = ${figure(arm.mean)} and F = ${percent(arm.f, record.pf)}. ${why}`;
}

function evidence({ board, now, challenger }) {
  if (challenger < 0) return "it has no rival left";
  const wasSure = board.leader[now - 1] >= 0 && board.z[now - 1] >= board.beta[now - 1];
  const [z, beta] = apart(board.z[now], board.beta[now]);
  if (board.z[now] < board.beta[now]) return `Z = ${z} ${wasSure ? "has fallen back" : "is still"} below β = ${beta}`;
  return `Z = ${z} has ${z === beta ? "reached" : "passed"} β = ${beta}`;
}

const leadingFor = ({ board, now }) => counted(now - leadingSince(board, now), "iteration");

function standing(record, scene, { named }) {
  const { board, now, leader, challenger } = scene;
  if (leader < 0 || scene.action === "first") return "";
  if (!board.z) return `${capital(named(leader))} has led for ${leadingFor(scene)}, and the search goes on regardless.`;
  const sure = board.z[now] >= board.beta[now] && record.pf < 1 ? " The question is now its safety." : "";
  const rival = challenger < 0 ? "" : ` ${named(challenger)}`;
  return `${capital(named(leader))} leads${rival}, and ${evidence(scene)}.${sure}`;
}

function tested(record, { arm, name, fails, trials, allowed }) {
  if (!arm.trials) return `${capital(name)} is best, but is it safe? Its plan is simulated afresh to find out.`;
  const verdict = { safe: "It is safe.", unsafe: "That is too often.", open: "It could be either." }[
    safetyOf(arm, record.pf)
  ];
  const range = `between ${atLeast(arm, record.pf)} and ${atMost(arm, record.pf)} of the time`;
  const found = arm.lower === arm.upper ? waldAlone(arm) : `${fails} ${range}, and ${allowed}`;
  return `Is ${name} safe? After ${trials(arm.trials)}, ${found}. ${verdict}`;
}

const waldAlone = (arm) => `${arm.f ? "all have" : "none has"} failed, so Wald's interval has no width`;

function rejected(record, scene, { arm, name, fails, allowed, tree }) {
  const proven = safetyOf(arm, record.pf) === "unsafe";
  const often = proven ? `at least ${atLeast(arm, record.pf)}` : `about ${percent(arm.f, record.pf)}`;
  const why = `${often} of the time, and ${allowed}.${proven ? "" : " That is not proven, but the estimate decides."}`;
  if (scene.action === "drop")
    return `The plan of ${name} is dropped: it ${failing(record).does} ${why} The arm falls back on its other plans.`;
  const out = `${capital(name)} is out as unsafe`;
  return tree ? `${out}: it ${failing(record).does} ${why} It has no safe plan left.` : `${out}: ${fails} ${why}`;
}

function ending(record, scene, words) {
  const { arm, name, fails, allowed, tree } = words;
  const { action, board, now } = scene;
  const checks = tree ? scene.checks : 0;
  const total = `${counted(scene.total, "pull")}${checks ? ` (${checks} for safety)` : ""}`;
  if (action === "confident") {
    const bound = arm.upper === 0 ? waldAlone(arm) : `${fails} at most ${atMost(arm, record.pf)} of the time`;
    return `${capital(name)} wins after ${total}: ${evidence(scene)}${record.pf < 1 ? `, and ${bound}` : ""}.`;
  }
  if (action === "borderline") {
    const doubt = arm.trials ? "Its safety is a close call" : "Its plan is untested";
    const estimate = `the estimate of ${percent(arm.f, record.pf)} decides, and ${allowed}`;
    return `${capital(name)} wins after ${total}: ${evidence(scene)}. ${doubt}, so ${estimate}.`;
  }
  if (action === "none-safe") {
    const choice = tree ? ` Go to ${name}, the richest move that is no riskier than heading straight on.` : "";
    return `Every arm is out after ${total}: nothing is safe.${choice}`;
  }
  if (!tree) {
    const doubt =
      board.z[now] >= board.beta[now]
        ? "the leader's failure rate is too close to Pf to call"
        : "the best arms are too close to tell apart";
    return `The run stops at the cap of ${total}: ${doubt}.`;
  }
  const isCap = record.tracking || record.ownRule;
  const spent = isCap
    ? `The cap of ${total} is reached`
    : `The search stops after its ${counted(scene.total, "iteration")}`;
  if (isPriced(record)) return `${spent}. ${pricedEnding(record, scene, words)}`;
  if (!arm) return `${spent}. No move looks safe, so the robot heads for the goal.`;
  if (record.rules.choose === "own") return `${spent}, and the planner's own rule chooses ${name}.`;
  const led = board.z || scene.stage ? "" : `; it has led for ${leadingFor(scene)}`;
  const among = record.rules.choose === "textbook" ? "Of all the moves" : "Of the moves that look safe";
  return `${spent}. ${among}, ${name} has the largest Q, ${figure(arm.mean)}${led}.`;
}

function phaseSentence(record, scene, words) {
  const { search, step, phase, nodes } = scene;
  if (phase === 0) return `${whyPulled(record, scene, words)} ${standing(record, scene, words)}`;
  const names = scene.branch.map((v) => record.map.names[v]);
  if (phase === 1) {
    const result = nodes[search.leaf[step]].visits
      ? "already ends at the goal, so nothing is added"
      : "has never been tried, so it joins the tree";
    return `Expand: ${names.join(" → ")} ${result}.`;
  }
  if (phase === 3) {
    const values = `Q = ${figure(words.arm.mean)} and F = ${percent(words.arm.f, record.pf)}`;
    const rule = {
      paper: "a node keeps its best safe plan, or else its safest",
      priced: "a node keeps the plan that is worth most",
      textbook: "a node keeps the average of what its visits earned",
      own: "the planner's own rule changes the nodes",
    }[record.rules.back_up];
    return `Back up: ${rule}. ${capital(words.name)} now has ${values}.`;
  }
  const [q, f] = search.values[step][0];
  if (record.rules.evaluate === "own")
    return `Evaluate: the planner's own rule gives ${names.at(-1)} Q = ${figure(q)} and F = ${percent(f, record.pf)}.`;
  if (isPriced(record)) {
    const found = `They collect ${figure(q)} from there on, at a risk of ${percent(f, record.pf)}`;
    return `Roll out: ${counted(record.rollouts, "trip")} follow the planned order from ${names.at(-1)}. ${found}.`;
  }
  const rest = f < 1 ? `; the others collected ${figure(q)} from there on` : "";
  const drawn = scene.trip.length ? " One is drawn dotted." : "";
  const [trips, late] = [counted(record.rollouts, "simulated trip"), Math.round(f * record.rollouts)];
  return `Roll out: of ${trips} through ${names.at(-1)}, ${late} ${failing(record).did}${rest}.${drawn}`;
}
