// The graph, the VHTs, the table and the list of violations, each as of one round.
/* global run, byId, element, nameOf, numeral, clamp, partition, chain, pairs */
/* global drawGraph, treeOf, drawTree, levelTop, levelAt */
/* exported preparePanels, showGap, showGraph, showTable, showTrees, showViolations, rivalOf */

const NOTES = ["TempVHT", "LevelGraph"];
const ROW_HEIGHT = 22;
const MOST_VISIBLE_ROWS = 6;
/** A wide tree shrinks this far to fit, and then scrolls. */
const SMALLEST_SCALE = 0.55;
const USUAL_SCALE = 1.15;
/** The levels drawn beyond each end of those in view. */
const SPARE_LEVELS = 4;
const GAP_ROUNDS = 5000;

/** Draws the levels of the trees that are in view. */
let redrawTrees = () => {};

function preparePanels() {
  byId("noun").textContent = run.noun;
  if (run.noun === "view") byId("notes").style.display = "none";
  byId("variables").style.height = `${ROW_HEIGHT * (Math.min(run.names.length, MOST_VISIBLE_ROWS) + 1) + 4}px`;
  byId("trees").addEventListener("scroll", () => redrawTrees());
}

/**
 * Says how to see a round for which the page had no room, or else takes that away.
 * @param {number | undefined} round
 */
function showGap(round) {
  document.body.classList.toggle("gap", round !== undefined);
  if (round === undefined) return;
  const range = `--rounds ${Math.max(round - GAP_ROUNDS, run.first)}..${Math.min(round + GAP_ROUNDS, run.last)}`;
  const words = `This page has no room for the graph and the states of round ${numeral(round)}. To see them, run `;
  byId("gap").replaceChildren(element("p", "", words, element("code", "", `mc replay TRACE --html FILE ${range}`)));
}

/** @param {Moment} moment */
function showGraph(moment) {
  byId("network-title").textContent = moment.round === 0 ? "Before the first round" : `Round ${moment.round}`;
  byId("graph").replaceChildren(drawGraph(moment));
  byId("best").hidden = !byId("graph").querySelector(".best");
}

/** @param {Moment} moment */
function showTable({ reel, round, before, after }) {
  /** @param {State} state */
  const cellsOf = (state) => [
    reel.texts[state.phase],
    ...[state.id, state.level, state.estimate, state.fresh].map(String),
    pairs(reel.lists[state.observations]).map((pair) => `(${pair})`).join(" "),
    reel.messages[state.message][0],
  ];
  const isFew = run.names.length <= run.mostCaptioned;
  const alike = partition([...after.keys()], (p) => [(isFew || run.notable.includes(p)) && p, run.inputs?.[p], before[p], after[p]]);
  const rows = alike.map((members) => {
    const [first] = members;
    const [old, now] = [before[first], after[first]].map(cellsOf);
    const variables = now.map((value, at) => {
      if (value === old[at]) return cell("", value);
      // The old message has a column of its own.
      return at === now.length - 1 ? cell("changed", value) : cell("changed", value, old[at]);
    });
    const name = nameOf(members) + (run.inputs ? `, input ${run.inputs[first]}` : "");
    const [sent, event] = [round === 0 ? "" : old[old.length - 1], reel.texts[after[first].event] ?? ""];
    const standing = reel.texts[after[first].standing];
    const row = element("tr", "", cell("", name), cell("", sent), cell("", event), ...variables, cell(standing, standing));
    row.cells[0].title = members.map((member) => run.names[member]).join(", ");
    row.dataset.process = String(first);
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

/**
 * The process whose VHT is most worth setting beside the leader's: one blamed in this round; failing that, a
 * working one whose VHT is not the leader's, or else one whose VHT has something that the leader's has not.
 * @param {Moment} moment
 */
function rivalOf({ reel, round, after }) {
  const blamed = run.violations.find((violation) => violation.round === round && violation.process);
  const working = after.findIndex((state) => reel.texts[state.standing] && /^(begin|vht|ack)$/.test(reel.texts[state.phase]));
  const differing = after.findIndex((state) => reel.texts[state.standing] === "differs");
  return blamed?.process ?? [working, differing].find((process) => process > 0);
}

/**
 * @param {Moment} moment
 * @param {number[]} processes One, or two to be compared.
 */
function showTrees({ reel, before, after }, processes) {
  /** @param {Tree} tree */
  const keysOf = (tree) => new Set(tree.levels.flat().map((node) => node.key));
  const sides = processes.map((process) => {
    const [earlier, tree] = [before, after].map((states) => treeOf(reel, states[process].tree));
    const [nodes, links] = reel.lists[after[process].temp].map((list) => chain(reel, list));
    const notes = [nodes.map(([id, ...edge]) => (edge.length > 0 ? `${id}=(${edge})` : id)), links.map((link) => link.join("–"))];
    return { process, tree, keys: keysOf(tree), earlier: keysOf(earlier), notes: notes.map((note) => note.join(" ")) };
  });
  const opposite = sides.toReversed();
  const notes = sides.map((side, at) => {
    const lines = side.notes.map((note, line) => {
      const className = note === opposite[at].notes[line] ? "" : "differs";
      return element("p", className, element("b", "", NOTES[line]), " ", note || "empty");
    });
    return element("div", "", ...lines);
  });
  byId("owners").replaceChildren(...sides.map((side) => element("div", "", `process ${run.names[side.process]}`)));
  byId("notes").replaceChildren(...notes);

  /** @type {(side: number, node: TreeNode) => boolean} */
  const differs = (side, node) => !opposite[side].keys.has(node.key);
  /** @type {(side: number) => (node: TreeNode) => string} */
  const classes = (side) => (node) =>
    [!sides[side].earlier.has(node.key) && "new", differs(side, node) && "differs", node.id === after[processes[side]].id && "own"]
      .filter(Boolean)
      .join(" ");
  // The highest level in which the two trees differ comes into view, or else the deepest.
  const depths = sides.map(({ tree }, side) => tree.levels.findIndex((level) => level.some((node) => differs(side, node))));
  const deepest = Math.max(...sides.map(({ tree }) => tree.levels.length));
  placeTrees(sides.map((side) => side.tree), classes, Math.min(deepest, ...depths.filter((depth) => depth >= 0)));
}

/**
 * Scrolls to a level. A tree may have ten thousand nodes, so only those near the view are ever drawn.
 * @param {Tree[]} trees
 * @param {(side: number) => (node: TreeNode) => string} classes
 * @param {number} depth
 */
function placeTrees(trees, classes, depth) {
  const pane = byId("trees");
  if (pane.children.length !== trees.length) pane.replaceChildren(...trees.map(() => element("div", "")));
  const widths = trees.map((tree) => /** @type {SVGSVGElement} */ (drawTree(tree, 0, -1, () => "")).viewBox.baseVal.width);
  const scale = clamp(pane.clientWidth / trees.length / Math.max(...widths), SMALLEST_SCALE, USUAL_SCALE);
  const inView = Math.ceil(levelAt(pane.clientHeight / scale) + 2);
  let drawn = NaN;
  /** @param {number} first */
  const draw = (first) => {
    drawn = first;
    trees.forEach((tree, side) => {
      const svg = drawTree(tree, first - SPARE_LEVELS, first + inView + SPARE_LEVELS, classes(side));
      svg.style.width = `${Math.floor(scale * widths[side])}px`;
      pane.children[side].replaceChildren(svg);
    });
  };
  redrawTrees = () => {
    const first = levelAt(pane.scrollTop / scale);
    if (Math.abs(first - drawn) >= SPARE_LEVELS) draw(first);
  };
  draw(depth - inView);
  pane.scrollTop = scale * levelTop(depth) - pane.clientHeight / 3;
  redrawTrees();
}

/** @param {number} round */
function showViolations(round) {
  const items = run.violations.map((violation) => {
    const link = element("a", "", `${violation.isGoal ? "Reached" : "Violated"} after round ${violation.round}`);
    link.href = `#round=${violation.round}`;
    const tense = ["past", "now", "future"][Math.sign(violation.round - round) + 1];
    return element("li", violation.isGoal ? `${tense} goal` : tense, link, violation.text);
  });
  byId("violations").replaceChildren(...items);
}
