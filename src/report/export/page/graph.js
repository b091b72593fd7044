// A round's graph: the processes, or groups of them, stand on an ellipse with their captions outside it.
/* global run, shape, nameOf, colourOf, partition */
/* exported drawGraph, fitted, plate */

const DISC_RADIUS = 17;
const LINE_HEIGHT = 15;
const CAPTION_WIDTH = 150;
const LONGEST_TITLE = 22;

/** @param {Moment} moment */
function drawGraph(moment) {
  const groups = groupsOf(moment);
  const captioned = groups.length <= run.mostCaptioned;
  // Captions near the top and bottom need the most room between neighbours.
  const down = Math.max(groups.length * (captioned ? 14 : 7), 75);
  const across = (captioned ? 1.25 : 1.7) * down;
  // The first group is on the left, and the rest follow clockwise.
  const directions = groups.map((_, at) => (2 * Math.PI * at) / groups.length).map((a) => [-Math.cos(a), -Math.sin(a)]);
  /** @type {(group: number, beyond?: number) => number[]} */
  const place = (group, beyond = 0) => [directions[group][0] * (across + beyond), directions[group][1] * (down + beyond)];

  const groupOf = new Map(groups.flatMap((members, group) => members.map((member) => [member, group])));
  const ends = moment.links.map((link) => link.map((end) => Number(groupOf.get(end))).sort((a, b) => a - b));
  const [edges, counts] = [shape("g", { class: "links" }), shape("g", {})];
  for (const same of partition(ends, (link) => link)) {
    const [a, b] = same[0];
    const [[x1, y1], [x2, y2], [cx, cy]] = [place(a), place(b), place(a, -DISC_RADIUS - 4)];
    edges.append(a === b ? shape("circle", { cx, cy, r: 13 }) : shape("line", { x1, y1, x2, y2 }));
    // Off the middle, where all the diameters cross.
    const [x, y] = a === b ? place(a, -DISC_RADIUS - 17) : [x1 + 0.42 * (x2 - x1), y1 + 0.42 * (y2 - y1)];
    if (same.length > 1) counts.append(plate(x, y, String(same.length)));
  }

  const [width, height] = captioned ? [across + 30 + CAPTION_WIDTH, down + 78] : [across + 75, down + 44];
  const svg = shape("svg", { viewBox: `${-width} ${-height} ${2 * width} ${2 * height}` }, edges, counts);
  /** @param {State} state */
  const rank = (state) => moment.reel.messages[state.message][1];
  const best = moment.before.reduce((most, state) => Math.max(most, rank(state)), 0);
  groups.forEach((members, group) => {
    const [[right, below], [x, y]] = [directions[group], place(group, DISC_RADIUS + (captioned ? 12 : 8))];
    const lines = captioned ? caption(moment, members) : [shortened(nameOf(members), members.length > 1 ? 14 : 7)];
    const anchor = right < -0.1 ? "end" : right > 0.1 ? "start" : "middle";
    const top = y + LINE_HEIGHT * (below * (lines.length / 2) - (lines.length - 1) / 2);
    svg.append(disc(moment, members, place(group), !captioned && rank(moment.before[members[0]]) === best));
    lines.forEach((line, row) => {
      const [style, value] = captioned && row === 0 ? ["font-weight", "bold"] : ["font-size", 12];
      svg.append(shape("text", { x, y: top + LINE_HEIGHT * row, "text-anchor": anchor, [style]: value }, line));
    });
  });
  return svg;
}

/**
 * The same groups as those of a figure, in scene.rs.
 * @param {Moment} moment
 */
function groupsOf({ reel, links, before, after }) {
  const processes = [...before.keys()];
  if (processes.length <= run.mostCaptioned) return processes.map((process) => [process]);
  /** @type {number[][]} */
  const neighbours = processes.map(() => []);
  for (const [a, b] of links) {
    neighbours[a].push(b);
    if (a !== b) neighbours[b].push(a);
  }
  /** @param {number} p */
  const conduct = (p) => [
    run.notable.includes(p) && p,
    [before[p].message, before[p].phase, after[p].phase],
    reel.texts[after[p].phase] !== "error" && [before[p].id, after[p].id],
  ];
  const [twins, alike] = [partition(processes, (p) => [conduct(p), neighbours[p]]), partition(processes, conduct)];
  return twins.length > run.mostCaptioned && alike.length <= run.mostCaptioned ? alike : twins;
}

/**
 * @param {State[]} states
 * @param {number[]} members
 */
function sharedId(states, members) {
  const { id } = states[members[0]];
  return members.every((member) => states[member].id === id) ? String(id) : "*";
}

/**
 * A circle with the ID: stacked for several processes, and bold if the ID or the phase is new.
 * @param {Moment} moment
 * @param {number[]} members
 * @param {number[]} centre
 * @param {boolean} sentBest
 */
function disc({ reel, before, after }, members, [x, y], sentBest) {
  const hasChanged = members.some((p) => before[p].id !== after[p].id || before[p].phase !== after[p].phase);
  const fill = colourOf(reel.texts[after[members[0]].phase]);
  const circles = (members.length > 1 ? [5, 2, 0] : [0]).map((shift) =>
    shape("circle", { cx: x + shift, cy: y - shift, r: DISC_RADIUS, fill, class: shift === 0 && hasChanged ? "bold" : "" }),
  );
  if (sentBest) circles.push(shape("circle", { cx: x + 12, cy: y + 12, r: 5, class: "best" }));
  const title = shape("title", {}, members.map((member) => run.names[member]).join(", "));
  return shape("g", { "data-process": members[0] }, title, ...circles, fitted(x, y, sharedId(after, members)));
}

/**
 * Who they are, the message sent, then the phase, and the ID if it is new.
 * @param {Moment} moment
 * @param {number[]} members
 */
function caption({ reel, round, before, after }, members) {
  const [first] = members;
  const [oldPhase, phase] = [before, after].map((states) => reel.texts[states[first].phase]);
  const [oldId, id] = [before, after].map((states) => sharedId(states, members));
  const role = members.length > 1 ? "" : first === 0 && run.hasLeader ? "leader " : "process ";
  const newId = oldId === id || [oldId, id].includes("*") ? "" : `, ID ${oldId} → ${id}`;
  return [
    shortened(role + nameOf(members), LONGEST_TITLE),
    ...(round > 0 ? [`sent ${reel.messages[before[first].message][0]}`] : []),
    (oldPhase === phase ? phase : `${oldPhase} → ${phase}`) + newId,
  ];
}

/**
 * @param {string} text
 * @param {number} most
 */
function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/**
 * An ID, shrunk to fit its circle.
 * @param {number} x
 * @param {number} y
 * @param {string} id
 */
function fitted(x, y, id) {
  return shape("text", { x, y, "font-size": Math.min(13, Math.max(42 / id.length, 5)) }, id);
}

/**
 * Small text that hides the edges behind it.
 * @param {number} x
 * @param {number} y
 * @param {string} text
 */
function plate(x, y, text) {
  return shape("text", { x, y, class: "plate" }, text);
}
