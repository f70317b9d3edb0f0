// The day as files to take home, and the one question that the page can put to a server.
import { walkedMetres } from "./pocket-map.js";
import { elapsedBy, isStop } from "./pocket-rule.js";

const PATIENCE = { reach: 5000, answer: 180000 };

function isoTime(moment) {
  const offset = -moment.getTimezoneOffset();
  const two = (value) => String(Math.floor(value)).padStart(2, "0");
  const zone = `${offset < 0 ? "-" : "+"}${two(Math.abs(offset) / 60)}:${two(Math.abs(offset) % 60)}`;
  return new Date(moment.getTime() + 60000 * offset).toISOString().slice(0, 19) + zone;
}

// A value stays as it was typed, unless it is plainly a number: 0042, 1,250 and a long code are not.
function asTyped(text) {
  const plain = /^-?\d+,(\d{1,2}|\d{4,})$/.test(text) ? text.replace(",", ".") : text;
  return /^-?[\d.]{1,15}$/.test(plain) && String(Number(plain)) === plain ? Number(plain) : text;
}

export const recordsAt = (day, { kind }) => [
  ...day.records,
  ...(Object.hasOwn(day.kindRecords, kind) ? day.kindRecords[kind] : []),
];

// Ticked stops in the order of their ticks, and then the others.
function rowsOf(diary) {
  const { day, state } = diary;
  const stops = day.stops.map((stop, index) => ({ ...stop, index, tick: diary.tickOf(stop.name) })).filter(isStop);
  const turn = (stop) => (stop.tick ? state.ticks.indexOf(stop.tick) : state.ticks.length + stop.index);
  const named = new Map(stops.flatMap((stop) => recordsAt(day, stop)).map((record) => [record.name, record]));
  const hasAdded = stops.some((stop) => stop.isAdded);
  const hasFields = stops.some((stop) => stop.field);
  let before = 0;
  return stops
    .sort((a, b) => turn(a) - turn(b))
    .map(({ number, name, must, place, usual, stay, index, tick, field, isAdded, note }) => {
      const walked = tick?.done ? walkedMetres(diary, before, index) : null;
      const metres = walked === null ? null : Math.round(10 * walked) / 10;
      if (tick?.done) before = index;
      const entry = diary.entryOf(name);
      const facts = {
        number: Number(number),
        name,
        ...(hasFields && { in_field: field || null }),
        status: tick ? (tick.done ? "done" : tick.isPutOff ? "put off" : "blocked") : "not reached",
        time: tick ? isoTime(tick.time ? new Date(tick.time) : diary.momentOf(tick.minute)) : null,
        minute: tick?.minute ?? null,
        planned: usual === null ? null : diary.clock(elapsedBy(day, usual + stay), 24),
        must: must ? "yes" : null,
        ...(day.onEarth ? { lat: place[1], lon: place[0] } : { x: place[0], y: place[1] }),
        gps_lat: tick?.fix?.lat ?? null,
        gps_lon: tick?.fix?.lon ?? null,
        gps_accuracy_m: tick?.fix ? Math.round(tick.fix.accuracy) : null,
        leg_m: metres,
        bag: entry.bag || null,
        note: [isAdded && note, entry.note].filter(Boolean).join("; ") || null,
        ...(hasAdded && { added: isAdded ? field || "yes" : null, added_minutes: isAdded ? stay : null }),
      };
      const values = [...named.values()].map(({ name, kind }) => {
        const text = entry[`value ${name}`]?.trim() || null;
        return [name, kind === "number" && text ? asTyped(text) : text];
      });
      return { place, cells: [...Object.entries(facts), ...values, ["field", day.name || null], ["plan", day.id]] };
    });
}

// An apostrophe keeps a spreadsheet from running text as a formula.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${value.replace(/^(?=\s*[=+\-@'])/, "'").replaceAll('"', '""')}"`;
}

export function homeFile(diary, format) {
  const rows = rowsOf(diary);
  const stem = `${diary.day.name || "day"} ${isoTime(diary.momentOf(0)).slice(0, 10)}`.replace(/[^\p{L}\p{N}]+/gu, "-");
  if (format === "csv") {
    const lines = [rows[0].cells.map(([key]) => key), ...rows.map((row) => row.cells.map(([, value]) => value))];
    const text = lines.map((line) => `${line.map(csvCell).join(",")}\r\n`).join("");
    return new File([`\ufeff${text}`], `${stem}.csv`, { type: "text/csv" });
  }
  const features = rows.map(({ place, cells }) => ({
    type: "Feature",
    geometry: { type: "Point", coordinates: place },
    properties: Object.fromEntries(cells),
  }));
  const text = JSON.stringify({ type: "FeatureCollection", features });
  return new File([text], `${stem}.geojson`, { type: "application/geo+json" });
}

// This very page, with what has been ticked so far.
export function pageFile(diary) {
  const copy = document.documentElement.cloneNode(true);
  for (const extra of copy.querySelectorAll("link, iframe")) extra.remove();
  copy.querySelector("#pocket").textContent = "This is only a preview. Open it in a browser.";
  const data = JSON.stringify({ ...diary.planned, begun: diary.state });
  copy.querySelector("#data").textContent = data.replaceAll("<", "\\u003c");
  return new File([`<!doctype html>\n${copy.outerHTML}`], "pocket.html", { type: "text/html" });
}

export function download(file) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// The app has no API, so its page is opened unseen, and asked by a message.
export async function askServer(address, question) {
  try {
    const signal = AbortSignal.timeout(PATIENCE.reach);
    await fetch(`${address}_stcore/health`, { mode: "no-cors", cache: "no-store", signal });
  } catch {
    throw new Error(`SOPCC Lab cannot be reached at ${address} from here.`);
  }
  const frame = Object.assign(document.createElement("iframe"), { src: `${address}today?relay=1`, className: "relay" });
  const listening = new AbortController();
  try {
    return await new Promise((resolve, reject) => {
      const hear = ({ source, data }) => {
        if (source !== frame.contentWindow) return;
        if (data.sopcc === "ready") source.postMessage({ sopcc: "question", question }, new URL(address).origin);
        if (data.sopcc === "answer") data.error ? reject(new Error(data.error)) : resolve(data.answer);
      };
      addEventListener("message", hear, { signal: listening.signal });
      setTimeout(() => reject(new Error("SOPCC Lab did not answer.")), PATIENCE.answer);
      document.body.append(frame);
    });
  } finally {
    listening.abort();
    frame.remove();
  }
}
