// Buttons, keys and the address, all of which choose a round, a view and the processes to compare.
/* global run, byId, numeral, clamp, canisterOf, reelOf, unpack, momentAt, eventRounds, preparePanels, prepareTimeline */
/* global view, prepareZoom, zoomTo, zoomBy, showCursor, showSpending */
/* global rivalOf, showGap, showGraph, showTable, showTrees, showViolations */

const ZOOM_STEP = 3;
const STRIDE = 10;
/** The choices for the second VHT that name no process. */
const [AUTO, NONE] = ["auto", "none"];

const roundInput = /** @type {HTMLInputElement} */ (byId("round"));
const [speed, left, right] = ["speed", "left", "right"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));

const JUMPS = /** @type {const} */ (["event", "level", "reset", "violation"]);

let current = run.first;
/** @type {number | undefined} */
let timer;
let isUnpacking = false;
/** @type {number | undefined} */
let addressTimer;

/**
 * The rounds at which a kind of jump stops. Of events, only those that a jump from here can reach.
 * @param {(typeof JUMPS)[number]} kind Its key is its first letter.
 */
function stops(kind) {
  if (kind === "violation") return run.violations.map((violation) => violation.round);
  if (kind !== "event") return run.attempts.filter((attempt) => attempt.end === kind).map((attempt) => attempt.last);
  return run.reels.flatMap((canister) => {
    const reel = canister === canisterOf(current) && reelOf(canister);
    return reel ? eventRounds(reel) : (canister.events ?? []);
  });
}

/** @returns {Record<string, number | undefined>} Where each button leads, if anywhere. */
function destinations() {
  const [canGoBack, canGoOn] = [current > run.first, current < run.last];
  const jumps = JUMPS.flatMap((kind) => {
    const rounds = stops(kind);
    return [
      [`previous-${kind}`, rounds.findLast((round) => round < current)],
      [`next-${kind}`, rounds.find((round) => round > current)],
    ];
  });
  return {
    start: canGoBack ? run.first : undefined,
    back: canGoBack ? current - 1 : undefined,
    forward: canGoOn ? current + 1 : undefined,
    end: canGoOn ? run.last : undefined,
    ...Object.fromEntries(jumps),
  };
}

/**
 * The processes whose VHTs are on show.
 * @param {Moment} moment
 */
function compared(moment) {
  const [first, rival] = [Number(left.value), rivalOf(moment)];
  if (right.value !== AUTO) return right.value === NONE ? [first] : [first, Number(right.value)];
  if (rival === undefined) return [first];
  // The rival differs from the leader, so one of the two differs from any other process.
  return [first, moment.after[first].tree === moment.after[0].tree && first !== rival ? rival : 0];
}

function address() {
  const fields = new URLSearchParams({ round: String(current) });
  if (left.value !== "0") fields.set("left", left.value);
  if (right.value !== AUTO) fields.set("right", right.value);
  if (view.first > run.first || view.last < run.last) fields.set("view", `${view.first}..${view.last}`);
  return `#${fields}`;
}

/** Browsers limit how often the address may be written, which a wheel would soon exceed. */
function writeAddressSoon() {
  byId("link").setAttribute("href", address());
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", address()), 200);
}

/** @param {number} round */
function show(round) {
  current = clamp(round, run.first, run.last);
  showViolations(current);
  showCursor(current);
  roundInput.value = String(current);
  byId("link").setAttribute("href", address());
  for (const [id, round] of Object.entries(destinations())) byId(id).toggleAttribute("disabled", round === undefined);

  const canister = canisterOf(current);
  const reel = canister && reelOf(canister);
  showGap(canister ? undefined : current);
  document.body.ariaBusy = String(Boolean(canister && !reel));
  if (reel) {
    const moment = momentAt(reel, current);
    showGraph(moment);
    showTable(moment);
    showTrees(moment, compared(moment));
  } else if (canister && !isUnpacking) {
    // One at a time, since a drag passes over many reels that nobody will look at.
    isUnpacking = true;
    unpack(canister).then(() => {
      isUnpacking = false;
      show(current);
    });
  }
}

/**
 * Stops playing, and shows a round. Only then is the address written, because browsers limit how often.
 * @param {number} [round]
 */
function seek(round = current) {
  clearInterval(timer);
  timer = undefined;
  byId("play").textContent = "Play";
  show(round);
  history.replaceState(null, "", address());
}

/** @param {string} range As in `10..20`. Anything else is the whole run. */
function zoomToRange(range) {
  const [, first, last] = /^(\d{1,15})\.\.(\d{1,15})$/.exec(range) ?? ["", run.first, run.last];
  zoomTo(Number(first), Number(last));
}

/** @param {number} factor */
function zoom(factor) {
  zoomBy(factor);
  writeAddressSoon();
}

function play() {
  clearInterval(timer);
  if (current === run.last) show(run.first);
  byId("play").textContent = "Pause";
  timer = setInterval(() => {
    const next = current + 1;
    (next >= run.last || stops("violation").includes(next) ? seek : show)(next);
  }, 1000 / Number(speed.value));
}

function togglePlay() {
  (timer === undefined ? play : seek)();
}

function followAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  left.value = fields.get("left") ?? "0";
  right.value = fields.get("right") ?? AUTO;
  for (const select of [left, right]) select.selectedIndex = Math.max(select.selectedIndex, 0);
  const round = clamp(Math.trunc(Number(fields.get("round")) || 0), run.first, run.last);
  showCursor(round);
  zoomToRange(fields.get("view") ?? "");
  seek(round);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {Element} */ (event.target);
  const isTaken = target.matches(event.key === " " ? "input, select, button, summary" : "input, select");
  if (isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  const stride = event.shiftKey ? STRIDE : 1;
  /** @type {Record<string, () => void>} */
  const actions = {
    " ": togglePlay,
    arrowleft: () => seek(current - stride),
    arrowright: () => seek(current + stride),
    home: () => seek(run.first),
    end: () => seek(run.last),
    "+": () => zoom(1 / ZOOM_STEP),
    "=": () => zoom(1 / ZOOM_STEP),
    "-": () => zoom(ZOOM_STEP),
    0: () => zoom(Infinity),
  };
  for (const kind of JUMPS) {
    actions[kind[0]] = () => seek(destinations()[`${event.shiftKey ? "previous" : "next"}-${kind}`]);
  }
  const action = actions[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

/** @param {MouseEvent} event */
function onClick(event) {
  const target = /** @type {Element} */ (event.target);
  const [button, process] = [target.closest("button"), target.closest("[data-process]")];
  /** @type {Record<string, () => void>} */
  const actions = {
    play: togglePlay,
    "zoom-in": () => zoom(1 / ZOOM_STEP),
    "zoom-out": () => zoom(ZOOM_STEP),
    "zoom-all": () => zoom(Infinity),
    "by-estimate": () => showSpending("estimate"),
    "by-level": () => showSpending("level"),
    "by-phase": () => showSpending("phase"),
  };
  if (button) (actions[button.id] ?? (() => seek(destinations()[button.id])))();
  const range = target.closest("[data-rounds]")?.getAttribute("data-rounds");
  if (range) {
    zoomToRange(range);
    seek(view.first);
  }
  // After a click with the mouse, Space should play, not press the button again.
  if (event.detail > 0) button?.blur();
  if (process) {
    right.value = process.getAttribute("data-process") ?? AUTO;
    seek();
  }
}

right.append(new Option("one that differs", AUTO), new Option("none", NONE));
for (const select of [left, right]) {
  run.names.forEach((name, process) => select.append(new Option(name, String(process))));
  select.addEventListener("change", () => seek());
}
Object.assign(roundInput, { min: run.first, max: run.last });
byId("last").textContent = numeral(run.last);
roundInput.addEventListener("change", () => seek(Math.trunc(Number(roundInput.value))));
roundInput.addEventListener("keyup", (event) => event.key === "Enter" && roundInput.blur());
speed.addEventListener("change", () => timer !== undefined && play());
addEventListener("keydown", onKey);
addEventListener("click", onClick);
addEventListener("hashchange", followAddress);
preparePanels();
prepareTimeline();
prepareZoom(seek, writeAddressSoon);
showSpending("estimate");
followAddress();
