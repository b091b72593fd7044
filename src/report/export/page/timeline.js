// A lane of phases for each process, between the leader's landmarks above and the round numbers below.
/* global run, byId, element, nameOf */
/* exported prepareTimeline, showCursor */

const MARGIN = 16;
const LANE_HEIGHT = 15;
/** The lanes without a name share this height. */
const CROWD_HEIGHT = 90;
const INK = "#111";
const ALARM = "#b3141a";

const { phases, lanes, landmarks } = run.timeline;
const crowd = lanes.filter((lane) => !lane.labelled);
const laneHeights = lanes.map((lane) => (lane.labelled ? LANE_HEIGHT : CROWD_HEIGHT / crowd.length));
const lanesHeight = Math.round(laneHeights.reduce((a, b) => a + b));

/** @param {(frame: number) => void} seek Called for a click or a drag. */
function prepareTimeline(seek) {
  for (const [name, colour] of phases) {
    const swatch = element("i", "swatch");
    swatch.style.background = colour;
    byId("legend").append(swatch, name, " ");
  }
  byId("legend").append("\u2003× fails\u2003◆ resets\u2003▼ violation");

  byId("lane-names").style.paddingTop = `${MARGIN}px`;
  lanes.filter((lane) => lane.labelled).forEach((lane) => nameLane(lane.members, LANE_HEIGHT));
  if (crowd.length > 0) nameLane(crowd.flatMap((lane) => lane.members), CROWD_HEIGHT);

  const track = byId("track");
  /** @param {PointerEvent} event */
  const follow = (event) => {
    const { left, width } = track.getBoundingClientRect();
    seek(Math.floor(((event.clientX - left) / width) * run.frames.length));
  };
  track.addEventListener("pointerdown", (event) => {
    track.setPointerCapture(event.pointerId);
    follow(event);
  });
  track.addEventListener("pointermove", (event) => track.hasPointerCapture(event.pointerId) && follow(event));
  byId("canvas").style.height = `${lanesHeight + 2 * MARGIN}px`;
  new ResizeObserver(drawTimeline).observe(track);
}

/**
 * @param {number[]} members
 * @param {number} height
 */
function nameLane(members, height) {
  const label = element("div", "", nameOf(members));
  label.style.lineHeight = `${height}px`;
  label.title = members.map((member) => run.names[member]).join(", ");
  byId("lane-names").append(label);
}

/** @param {number} frame */
function showCursor(frame) {
  const share = 100 / run.frames.length;
  Object.assign(byId("cursor").style, { left: `${frame * share}%`, width: `${share}%` });
}

function drawTimeline() {
  const canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "11px Helvetica, Arial, sans-serif", textAlign: "center", textBaseline: "middle" });
  const step = canvas.clientWidth / run.frames.length;
  let top = MARGIN;
  lanes.forEach((lane, at) => {
    drawLane(pen, lane, step, top, laneHeights[at]);
    top += laneHeights[at];
  });
  drawLandmarks(pen, step);
  drawAxis(pen, step);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Lane} lane
 * @param {number} step The width of a round.
 * @param {number} top
 * @param {number} height
 */
function drawLane(pen, lane, step, top, height) {
  // Whole pixels, because the background would shine through between lanes thinner than one.
  const [y, thickness] = lane.labelled ? [top, height - 1] : [Math.floor(top), Math.ceil(height) + 1];
  lane.spans.forEach(([start, phase], at) => {
    const end = lane.spans[at + 1]?.[0] ?? run.frames.length;
    pen.fillStyle = phases[phase][1];
    pen.fillRect(start * step, y, (end - start) * step, thickness);
  });
  if (!lane.labelled) return;
  pen.fillStyle = INK;
  for (const frame of lane.errors) pen.fillText("×", (frame + 0.5) * step, top + height / 2);
  for (const frame of lane.resets) pen.fillText("◆", (frame + 0.5) * step, top + height / 2);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} step
 */
function drawLandmarks(pen, step) {
  let free = 0;
  for (const { frame, kind, text } of landmarks) {
    const x = (frame + 0.5) * step;
    if (kind === "violation") {
      pen.fillStyle = ALARM;
      pen.fillText("▼", x, MARGIN / 2 + 1);
      pen.fillRect(x - 1, MARGIN, 2, lanesHeight);
    } else if (kind === "level") {
      pen.fillStyle = INK;
      pen.fillRect(x, MARGIN / 4, 1, MARGIN * 0.75);
      // The name stands at the end of the rounds that built the level, where there is room.
      const { width } = pen.measureText(text);
      if (x - width - 6 > free) pen.fillText(text, x - width / 2 - 6, MARGIN / 2);
      free = x;
    }
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} step
 */
function drawAxis(pen, step) {
  const least = Math.max(70 / step, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  const interval = [1, 2, 5].map((factor) => factor * power).find((size) => size >= least) ?? 10 * power;
  pen.fillStyle = INK;
  const end = run.first + run.frames.length;
  for (let round = Math.ceil(run.first / interval) * interval; round < end; round += interval) {
    const [x, half] = [(round - run.first + 0.5) * step, pen.measureText(String(round)).width / 2];
    const inside = Math.min(Math.max(x, half), step * run.frames.length - half);
    pen.fillRect(x, MARGIN + lanesHeight, 1, 3);
    pen.fillText(String(round), inside, 1.65 * MARGIN + lanesHeight);
  }
}
