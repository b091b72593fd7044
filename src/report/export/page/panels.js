// The graph, the VHTs, the table and the list of violations, each as of one frame.
/* global run, byId, element, nameOf, rowOf, picture */
/* exported preparePanels, showGraph, showTable, showTrees, showViolations */

const NOTES = ["TempVHT", "LevelGraph"];
const ROW_HEIGHT = 22;
const MOST_VISIBLE_ROWS = 6;
/** A wide tree shrinks this far to fit, and then scrolls. */
const SMALLEST_SCALE = 0.6;
const USUAL_SCALE = 1.15;

/** @param {number} frame */
function showGraph(frame) {
  const round = run.first + frame;
  byId("network-title").textContent = round === 0 ? "Before the first round" : `Round ${round}`;
  byId("graph").replaceChildren(picture(run.frames[frame][0]));
}

function preparePanels() {
  byId("noun").textContent = run.noun;
  if (run.noun === "view") byId("notes").style.display = "none";
  const rows = run.frames.reduce((most, frame) => Math.max(most, frame[1].length), 0);
  byId("variables").style.height = `${ROW_HEIGHT * (Math.min(rows, MOST_VISIBLE_ROWS) + 1) + 4}px`;
}

/** @param {number} frame */
function showTable(frame) {
  const rows = run.frames[frame][1].map(([list, before, after, event, , standing]) => {
    const members = run.lists[list];
    const [old, now] = [before, after].map((state) => run.states[state][1].map((cell) => run.texts[cell]));
    const sent = run.first + frame === 0 ? "" : old[old.length - 1];
    const variables = now.map((value, at) => {
      if (value === old[at]) return cell("", value);
      // The old message has a column of its own.
      return at === now.length - 1 ? cell("changed", value) : cell("changed", value, old[at]);
    });
    const name = nameOf(members) + (run.inputs ? `, input ${run.inputs[members[0]]}` : "");
    const row = element("tr", "", cell("", name), cell("", sent), cell("", run.texts[event]), ...variables);
    row.append(cell(run.texts[standing], run.texts[standing]));
    row.cells[0].title = members.map((member) => run.names[member]).join(", ");
    row.dataset.process = String(members[0]);
    return row;
  });
  byId("rows").replaceChildren(...rows);
}

/**
 * @param {string} className
 * @param {string} value
 * @param {string} [old]
 */
function cell(className, value, old) {
  const made = element("td", className, ...(old ? [element("del", "", old)] : []), value);
  made.title = old ? `${old} → ${value}` : value;
  return made;
}

/** @param {SVGSVGElement} tree */
function nodesOf(tree) {
  return /** @type {SVGElement[]} */ ([...tree.querySelectorAll("[data-key]")]);
}

/**
 * Gives a class to the nodes of `tree` that `other` lacks.
 * @param {SVGSVGElement} tree
 * @param {SVGSVGElement} other
 * @param {string} className
 */
function markMissing(tree, other, className) {
  const keys = new Set(nodesOf(other).map((node) => node.dataset.key));
  for (const node of nodesOf(tree)) node.classList.toggle(className, !keys.has(node.dataset.key));
}

/**
 * @param {number} frame
 * @param {number[]} processes One, or two to be compared.
 */
function showTrees(frame, processes) {
  const sides = processes.map((process) => {
    const [, , after, , number] = rowOf(frame, process);
    const [id, , notes] = run.states[after];
    const [tree, earlier] = [picture(number), rowOf(Math.max(frame - 1, 0), process)[4]];
    if (earlier !== number) markMissing(tree, picture(earlier), "new");
    tree.querySelector(`[data-id="${id}"]`)?.classList.add("own");
    tree.style.width = `${USUAL_SCALE * tree.viewBox.baseVal.width}px`;
    tree.style.minWidth = `${SMALLEST_SCALE * tree.viewBox.baseVal.width}px`;
    return { process, tree, notes };
  });
  const opposite = [...sides].reverse();
  sides.forEach((side, at) => markMissing(side.tree, opposite[at].tree, "differs"));
  const notes = sides.map((side, at) => {
    const lines = side.notes.map((note, line) => {
      const className = note === opposite[at].notes[line] ? "" : "differs";
      return element("p", className, element("b", "", NOTES[line]), " ", run.texts[note] || "empty");
    });
    return element("div", "", ...lines);
  });
  byId("owners").replaceChildren(...sides.map((side) => element("div", "", `process ${run.names[side.process]}`)));
  byId("trees").replaceChildren(...sides.map((side) => element("div", "", side.tree)));
  byId("notes").replaceChildren(...notes);
  scrollTrees();
}

/** Brings the highest node on which the two trees differ into view, or else the deepest level. */
function scrollTrees() {
  const pane = byId("trees");
  const tops = [...pane.querySelectorAll(".differs")].map((node) => node.getBoundingClientRect().top);
  const highest = tops.reduce((a, b) => Math.min(a, b), Infinity) - pane.getBoundingClientRect().top;
  pane.scrollTop = Math.min(pane.scrollTop + highest - pane.clientHeight / 3, pane.scrollHeight);
}

/** @param {number} frame */
function showViolations(frame) {
  const violations = run.timeline.landmarks.filter((landmark) => landmark.kind === "violation");
  const items = violations.map((violation) => {
    const link = element("a", "", `Violated after round ${run.first + violation.frame}`);
    link.href = `#round=${run.first + violation.frame}`;
    const tense = ["past", "now", "future"][Math.sign(violation.frame - frame) + 1];
    return element("li", tense, link, violation.text);
  });
  byId("violations").replaceChildren(...items);
}
