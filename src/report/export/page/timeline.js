// The timeline: the leader's estimate and level, over a lane of phases for each process.
/* global run, byId, element, nameOf, numeral, clamp, partition */
/* exported prepareTimeline, drawTimeline */

/**
 * @typedef {object} Easel
 * @property {CanvasRenderingContext2D} pen
 * @property {number} first The rounds in view.
 * @property {number} last
 * @property {number} width
 * @property {(round: number) => number} x The left edge of a round.
 */

const [ESTIMATE_HEIGHT, LEVEL_HEIGHT, MARK_HEIGHT, AXIS_HEIGHT] = [18, 62, 4, 18];
const LANES_TOP = ESTIMATE_HEIGHT + LEVEL_HEIGHT + MARK_HEIGHT;
/** The lanes without a name share this height. */
const CROWD_HEIGHT = 80;
/** Two phases that take turns in fewer pixels than this are drawn as one blend. */
const FINEST_CYCLE = 5;
const LEVEL_NAME_ROOM = 42;
const [INK, ALARM, GOAL, KEPT, UNDONE] = ["#111", "#b3141a", "#1f5fbf", "#b9c3cf", "#e9b17c"];

const named = run.lanes.filter((lane) => lane.labelled);
const crowd = run.lanes.filter((lane) => !lane.labelled);
const laneHeight = clamp(Math.floor(144 / named.length), 9, 15);
const lanesHeight = named.length * laneHeight + (crowd.length > 0 ? CROWD_HEIGHT : 0);

function prepareTimeline() {
  for (const [name, colour] of [...run.phases, ["undone", UNDONE]]) {
    const swatch = element("i", "swatch");
    swatch.style.background = colour;
    byId("legend").append(swatch, name, " ");
  }
  byId("legend").append("\u2002× fails\u2002◆ resets\u2002▼ violation");

  nameRow("band-names", "estimate", ESTIMATE_HEIGHT);
  nameRow("band-names", "level", LEVEL_HEIGHT + MARK_HEIGHT);
  /** @type {(members: number[], height: number) => void} */
  const nameLane = (members, height) => {
    nameRow("lane-names", nameOf(members), height).title = members.map((member) => run.names[member]).join(", ");
  };
  for (const lane of named) nameLane(lane.members, laneHeight);
  if (crowd.length > 0) nameLane(crowd.flatMap((lane) => lane.members), CROWD_HEIGHT);
  byId("canvas").style.height = `${LANES_TOP + lanesHeight + AXIS_HEIGHT}px`;
}

/**
 * @param {string} column
 * @param {string} name
 * @param {number} height
 */
function nameRow(column, name, height) {
  const label = element("div", "", name);
  Object.assign(label.style, { lineHeight: `${height}px`, fontSize: `${Math.min(height, 12)}px` });
  return byId(column).appendChild(label);
}

/**
 * @param {number} first
 * @param {number} last
 */
function drawTimeline(first, last) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
  const width = canvas.clientWidth;
  [canvas.width, canvas.height] = [width * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "11px Helvetica, Arial, sans-serif", textAlign: "center", textBaseline: "middle" });
  /** @type {Easel} */
  const easel = { pen, first, last, width, x: (round) => ((round - first) / (last + 1 - first)) * width };
  const attempts = run.attempts.filter((attempt) => attempt.last >= first && attempt.first <= last);
  drawEstimates(easel, attempts);
  drawLevels(easel, attempts);
  drawLanes(easel);
  for (const { round, isGoal } of run.violations) {
    pen.fillStyle = isGoal ? GOAL : ALARM;
    pen.fillText("▼", easel.x(round + 0.5), LANES_TOP - 4);
    pen.fillRect(easel.x(round + 0.5) - 1, LANES_TOP, 2, lanesHeight);
  }
  drawAxis(easel);
}

/**
 * Fills the part of some rounds that is in view, at least a pixel wide, and returns its middle and its width.
 * @param {Easel} easel
 * @param {number} first
 * @param {number} end The round after the last.
 * @param {number} top
 * @param {number} height
 * @param {string} colour
 */
function fillRounds({ pen, x, width }, first, end, top, height, colour) {
  const [left, right] = [first, end].map((round) => Math.round(clamp(x(round), -2, width + 2)));
  pen.fillStyle = colour;
  pen.fillRect(left, top, Math.max(right - left, 1), height);
  return [(left + right) / 2, right - left];
}

/**
 * Writes the first of these texts that fits.
 * @param {Easel} easel
 * @param {number[]} room Its middle and its width.
 * @param {number} y
 * @param {string[]} texts
 */
function writeFitting({ pen }, [middle, width], y, texts) {
  pen.fillStyle = INK;
  pen.fillText(texts.find((text) => pen.measureText(text).width + 3 < width) ?? "", middle, y);
}

/**
 * @param {Easel} easel
 * @param {Attempt[]} attempts
 */
function drawEstimates(easel, attempts) {
  const estimates = [...new Set(run.attempts.map((attempt) => attempt.estimate))];
  for (const same of partition(attempts, (attempt) => attempt.estimate)) {
    const [{ first, estimate }, { last }] = [same[0], same[same.length - 1]];
    const shade = estimates.indexOf(estimate) % 2 ? "#d2d7de" : "#eaedf0";
    const room = fillRounds(easel, first, last + 1, 0, ESTIMATE_HEIGHT - 2, shade);
    writeFitting(easel, room, ESTIMATE_HEIGHT / 2, [`DiamEstimate ${estimate}`, String(estimate)]);
  }
}

/**
 * A bar for each attempt, as tall as its level is deep, so that resets show as falls.
 * @param {Easel} easel
 * @param {Attempt[]} attempts
 */
function drawLevels(easel, attempts) {
  const deepest = attempts.reduce((most, attempt) => Math.max(most, attempt.level), 0);
  const bottom = ESTIMATE_HEIGHT + LEVEL_HEIGHT;
  const stride = roundUp((attempts.length * LEVEL_NAME_ROOM) / easel.width);
  let free = 0;
  for (const { first, last, level, undone } of attempts) {
    const height = Math.round(3 + ((LEVEL_HEIGHT - 16) * level) / Math.max(deepest, 1));
    const [middle, width] = fillRounds(easel, first, last + 1, bottom - height, height, undone ? UNDONE : KEPT);
    if (width > 3) fillRounds(easel, first, first, bottom - height, height, "#fff");
    // Of many narrow bars, only those of round numbers are named.
    const half = easel.pen.measureText(`L${level}`).width / 2;
    if ((level % stride > 0 && width < LEVEL_NAME_ROOM) || middle - half < free || middle + half > easel.width) continue;
    writeFitting(easel, [middle, Infinity], bottom - height - 6, [`L${level}`]);
    free = middle + half + 3;
  }
}

/**
 * The first of 1, 2, 5, 10, 20 and so on that is no less.
 * @param {number} least
 */
function roundUp(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5].map((factor) => factor * power).find((size) => size >= least) ?? 10 * power;
}

/** @param {Easel} easel */
function drawLanes(easel) {
  // The others hold only the phases in which they are not with the leader, whose lane lies under all.
  drawPhases(easel, run.lanes[0], LANES_TOP, lanesHeight);
  const crowdTop = LANES_TOP + named.length * laneHeight;
  crowd.forEach((lane, at) => {
    const [top, bottom] = [at, at + 1].map((edge) => Math.floor((CROWD_HEIGHT * edge) / crowd.length));
    drawPhases(easel, lane, crowdTop + top, Math.max(bottom - top, 1));
  });
  const { pen, x } = easel;
  named.forEach((lane, at) => {
    const top = LANES_TOP + at * laneHeight;
    if (at > 0) drawPhases(easel, lane, top, laneHeight);
    pen.clearRect(0, top + laneHeight - 1, easel.width, 1);
    pen.save();
    Object.assign(pen, { fillStyle: INK, font: `${laneHeight > 11 ? 11 : 8}px Helvetica, Arial, sans-serif` });
    let free = -Infinity;
    const marks = [...lane.errors.map((round) => ({ round, sign: "×" })), ...lane.resets.map((round) => ({ round, sign: "◆" }))];
    for (const { round, sign } of marks.sort((a, b) => a.round - b.round)) {
      // Marks that crowd together would hide the phases.
      if (x(round + 0.5) >= free) pen.fillText(sign, x(round + 0.5), top + laneHeight / 2);
      free = x(round + 0.5) + 7;
    }
    pen.restore();
  });
}

/**
 * @param {Easel} easel
 * @param {Lane} lane
 * @param {number} top
 * @param {number} height
 */
function drawPhases(easel, lane, top, height) {
  let start = run.first;
  for (const [spans, cycle] of lane.passages) {
    const period = cycle.reduce((sum, [, rounds]) => sum + rounds, 0);
    const [first, end] = [start, start + Math.floor(spans / 2) * period + (spans % 2) * cycle[0][1]];
    start = end;
    if (end <= easel.first || first > easel.last) continue;
    if (spans > 2 && easel.x(period) - easel.x(0) < FINEST_CYCLE) {
      const colours = cycle.flatMap(([phase]) => (phase === null ? [] : [run.phases[phase][1]]));
      // Half of the second colour over the first; the leader's lane is the first where a process is with it.
      colours.forEach((colour, at) => fillRounds(easel, first, end, top, height, at === colours.length - 1 ? `${colour}80` : colour));
      continue;
    }
    let round = first + Math.max(Math.floor((easel.first - first) / period), 0) * period;
    for (let turn = 0; round < end && round <= easel.last; turn += 1) {
      const [phase, rounds] = cycle[turn % cycle.length];
      if (phase !== null) fillRounds(easel, round, round + rounds, top, height, run.phases[phase][1]);
      round += rounds;
    }
  }
}

/** @param {Easel} easel */
function drawAxis({ pen, first, last, width, x }) {
  const interval = roundUp((80 * (last + 1 - first)) / width);
  pen.fillStyle = INK;
  for (let round = Math.ceil(first / interval) * interval; round <= last; round += interval) {
    const half = pen.measureText(numeral(round)).width / 2;
    pen.fillRect(x(round + 0.5), LANES_TOP + lanesHeight, 1, 3);
    pen.fillText(numeral(round), clamp(x(round + 0.5), half, width - half), LANES_TOP + lanesHeight + 11);
  }
}
