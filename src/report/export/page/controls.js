// Buttons, keys and the address, all of which choose a frame and the processes to compare.
/* global run, byId, rowOf, preparePanels, prepareTimeline */
/* global showCursor, showGraph, showTable, showTrees, showViolations */

const LAST_FRAME = run.frames.length - 1;
const STRIDE = 10;
/** The choices for the second VHT that name no process. */
const [AUTO, NONE] = ["auto", "none"];

const roundInput = /** @type {HTMLInputElement} */ (byId("round"));
const [speed, left, right] = ["speed", "left", "right"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));

/** For each kind of jump, the frames at which it stops. Its key is its first letter. */
const stops = {
  event: [...run.frames.keys()].filter((at) => run.frames[at][1].some((row) => run.texts[row[3]] !== "")),
  level: framesOf("level"),
  reset: framesOf("reset"),
  violation: framesOf("violation"),
};

let current = 0;
/** @type {number | undefined} */
let timer;

/** @param {Landmark["kind"]} kind */
function framesOf(kind) {
  return run.timeline.landmarks.filter((landmark) => landmark.kind === kind).map((landmark) => landmark.frame);
}

/** @returns {Record<string, number | undefined>} Where each button leads, if anywhere. */
function destinations() {
  const [canGoBack, canGoOn] = [current > 0, current < LAST_FRAME];
  const jumps = Object.entries(stops).flatMap(([kind, frames]) => [
    [`previous-${kind}`, frames.findLast((frame) => frame < current)],
    [`next-${kind}`, frames.find((frame) => frame > current)],
  ]);
  return {
    start: canGoBack ? 0 : undefined,
    back: canGoBack ? current - 1 : undefined,
    forward: canGoOn ? current + 1 : undefined,
    end: canGoOn ? LAST_FRAME : undefined,
    ...Object.fromEntries(jumps),
  };
}

/** The processes whose VHTs are on show. */
function compared() {
  const [first, rival] = [Number(left.value), run.frames[current][2]];
  if (right.value !== AUTO) return right.value === NONE ? [first] : [first, Number(right.value)];
  if (rival === null) return [first];
  // The rival differs from the leader, so one of the two differs from any other process.
  return [first, rowOf(current, first)[4] === rowOf(current, 0)[4] && first !== rival ? rival : 0];
}

function address() {
  const fields = new URLSearchParams({ round: String(run.first + current) });
  if (left.value !== "0") fields.set("left", left.value);
  if (right.value !== AUTO) fields.set("right", right.value);
  return `#${fields}`;
}

/** @param {number} frame */
function show(frame) {
  current = Math.min(Math.max(frame, 0), LAST_FRAME);
  showViolations(current);
  showGraph(current);
  showTable(current);
  showTrees(current, compared());
  showCursor(current);
  roundInput.value = String(run.first + current);
  byId("link").setAttribute("href", address());
  for (const [id, frame] of Object.entries(destinations())) byId(id).toggleAttribute("disabled", frame === undefined);
}

/**
 * Stops playing, and shows a frame. Only then is the address written, because browsers limit how often.
 * @param {number} [frame]
 */
function seek(frame = current) {
  clearInterval(timer);
  timer = undefined;
  byId("play").textContent = "Play";
  show(frame);
  history.replaceState(null, "", address());
}

function play() {
  clearInterval(timer);
  if (current === LAST_FRAME) show(0);
  byId("play").textContent = "Pause";
  timer = setInterval(() => {
    const next = current + 1;
    (next >= LAST_FRAME || stops.violation.includes(next) ? seek : show)(next);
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
  seek(Math.trunc(Number(fields.get("round")) || 0) - run.first);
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
    home: () => seek(0),
    end: () => seek(LAST_FRAME),
  };
  for (const kind of Object.keys(stops)) {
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
  if (button?.id === "play") togglePlay();
  else if (button) seek(destinations()[button.id]);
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
Object.assign(roundInput, { min: run.first, max: run.first + LAST_FRAME });
byId("last").textContent = roundInput.max;
roundInput.addEventListener("change", () => seek(Math.trunc(Number(roundInput.value)) - run.first));
roundInput.addEventListener("keyup", (event) => event.key === "Enter" && roundInput.blur());
speed.addEventListener("change", () => timer !== undefined && play());
addEventListener("keydown", onKey);
addEventListener("click", onClick);
addEventListener("hashchange", followAddress);
preparePanels();
prepareTimeline(seek);
followAddress();
