// Which rounds the timeline has in view, and the mouse on it.
/* global run, byId, element, numeral, clamp, drawTimeline */
/* exported view, prepareZoom, zoomTo, zoomBy, showCursor */

const ALL_ROUNDS = run.last + 1 - run.first;
/** The scrolling, in pixels, that doubles the view. */
const WHEEL_DOUBLING = 150;

/** The rounds in view, both ends included. */
const view = { first: run.first, last: run.last };
let cursor = run.first;

/**
 * @param {(round: number) => void} seek Called for a click or a drag.
 * @param {() => void} zoomed Called when the mouse has changed the view.
 */
function prepareZoom(seek, zoomed) {
  const [track, whole] = [byId("track"), byId("whole")];
  onDrag(track, (event) => seek(Math.floor(roundUnder(event))));
  onDrag(whole, (event, start) => {
    const [from, to] = [start, event].map((each) => Math.floor(run.first + shareUnder(whole, each) * ALL_ROUNDS));
    const half = (view.last - view.first) / 2;
    if (Math.abs(event.clientX - start.clientX) > 3) zoomTo(Math.min(from, to), Math.max(from, to));
    else zoomTo(to - half, to + half);
    zoomed();
  });
  let unused = 0;
  track.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [across, down] = event.shiftKey ? [event.deltaX + event.deltaY, 0] : [event.deltaX, event.deltaY];
    const rounds = view.last + 1 - view.first;
    if (Math.abs(across) > Math.abs(down)) {
      const shift = Math.sign(across) * Math.ceil((Math.abs(across) * rounds) / track.clientWidth);
      zoomTo(view.first + shift, view.last + shift);
    } else {
      // A view of few rounds changes only once the small steps of a touchpad have added up.
      const factor = 2 ** ((unused += down) / WHEEL_DOUBLING);
      if (Math.round(rounds * factor) === rounds) return;
      unused = 0;
      zoomBy(factor, roundUnder(event));
    }
    zoomed();
  }, { passive: false });
  track.addEventListener("pointermove", (event) => describe(Math.floor(roundUnder(event))));
  track.addEventListener("pointerleave", () => describe(cursor));

  let missing = run.first;
  for (const { first, last } of [...run.reels, { first: run.last + 1, last: run.last }]) {
    if (first > missing) cover(whole.appendChild(element("div", "missing")), missing, first - 1, run.first, run.last);
    missing = last + 1;
  }
  new ResizeObserver(() => drawTimeline(view.first, view.last)).observe(track);
}

/**
 * @param {HTMLElement} target
 * @param {(event: PointerEvent, start: PointerEvent) => void} follow
 */
function onDrag(target, follow) {
  target.addEventListener("pointerdown", (start) => {
    target.setPointerCapture(start.pointerId);
    target.onpointermove = (event) => target.hasPointerCapture(event.pointerId) && follow(event, start);
    follow(start, start);
  });
}

/**
 * @param {HTMLElement} target
 * @param {MouseEvent} event
 */
function shareUnder(target, event) {
  const { left, width } = target.getBoundingClientRect();
  return clamp((event.clientX - left) / width, 0, 1 - 1e-9);
}

/** @param {MouseEvent} event */
function roundUnder(event) {
  return view.first + shareUnder(byId("track"), event) * (view.last + 1 - view.first);
}

/**
 * Shows these rounds, or as many at the nearer end of the run.
 * @param {number} first
 * @param {number} last
 */
function zoomTo(first, last) {
  const rounds = clamp(Math.round(last + 1 - first), 1, ALL_ROUNDS);
  view.first = clamp(Math.round(first), run.first, run.last + 1 - rounds);
  view.last = view.first + rounds - 1;
  drawTimeline(view.first, view.last);
  cover(byId("window"), view.first, view.last, run.first, run.last);
  cover(byId("cursor"), cursor, cursor, view.first, view.last);
  byId("zoom-in").toggleAttribute("disabled", rounds === 1);
  for (const id of ["zoom-out", "zoom-all"]) byId(id).toggleAttribute("disabled", rounds === ALL_ROUNDS);
}

/**
 * @param {number} factor Of the number of rounds in view.
 * @param {number} [anchor] The round, with a fraction, that stays where it is.
 */
function zoomBy(factor, anchor) {
  const old = view.last + 1 - view.first;
  const rounds = clamp(Math.round(old * factor), 1, ALL_ROUNDS);
  const first = anchor === undefined ? cursor - (rounds - 1) / 2 : anchor - ((anchor - view.first) * rounds) / old;
  zoomTo(first, first + rounds - 1);
}

/**
 * Marks a round. If that takes the mark out of view, the view follows.
 * @param {number} round
 */
function showCursor(round) {
  const leaves = round !== cursor && (round < view.first || round > view.last);
  cursor = round;
  if (leaves) zoomBy(1);
  cover(byId("cursor"), cursor, cursor, view.first, view.last);
  describe(round);
}

/**
 * Lays an element over some rounds, in a parent that spans `from` to `to`.
 * @param {HTMLElement} mark
 * @param {number} first
 * @param {number} last
 * @param {number} from
 * @param {number} to
 */
function cover(mark, first, last, from, to) {
  const share = 100 / (to + 1 - from);
  mark.hidden = last < from || first > to;
  Object.assign(mark.style, { left: `${(first - from) * share}%`, width: `${(last + 1 - first) * share}%` });
}

/** @param {number} round */
function describe(round) {
  const attempt = run.attempts.find(({ first, last }) => first <= round && round <= last);
  const fate = attempt?.undone ? ", undone" : "";
  byId("readout").textContent = attempt
    ? `Round ${numeral(round)}: level ${attempt.level} at estimate ${attempt.estimate} ` +
      `took ${numeral(attempt.last + 1 - attempt.first)} rounds${fate}`
    : "";
}
