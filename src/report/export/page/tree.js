// A history tree: the root on top, black edges to parents, and red edges.
/* global shape, clamp, chain, pairs, fitted, plate */
/* exported treeOf, drawTree, levelTop, levelAt */

/**
 * @typedef {object} TreeNode
 * @property {number} id -1 in a view.
 * @property {number} key The same in two trees of a reel if they agree on the node and its edges.
 * @property {TreeNode | null} parent
 * @property {[source: TreeNode, times: number][]} red
 * @property {string} note What tells a node of level 0 from the others.
 * @property {number} x
 */
/** @typedef {{levels: TreeNode[][], finished: number, left: number, right: number}} Tree */

const NODE_RADIUS = 13;
const NODE_GAP = 52;
const LEVEL_GAP = 64;
const ROOT_Y = -50;
const TREE_TOP = ROOT_Y - NODE_RADIUS - 6;
/** How far a red edge bows out from the black edge between the same nodes. */
const BOW = 13;
const MOST_TREES_KEPT = 6;

/** @type {WeakMap<Reel, {keys: Map<string, number>, trees: Map<number, Tree>}>} */
const forests = new WeakMap();

/**
 * @param {Reel} reel
 * @param {number} list
 */
function treeOf(reel, list) {
  const forest = forests.get(reel) ?? { keys: new Map(), trees: new Map() };
  forests.set(reel, forest);
  const tree = forest.trees.get(list) ?? readTree(reel, list, forest.keys);
  forest.trees.delete(list);
  if (forest.trees.size >= MOST_TREES_KEPT) forest.trees.delete([...forest.trees.keys()][0]);
  forest.trees.set(list, tree);
  return /** @type {Tree} */ (tree);
}

/**
 * @param {Reel} reel
 * @param {number} list
 * @param {Map<string, number>} keys
 * @returns {Tree}
 */
function readTree(reel, list, keys) {
  const [finished, last] = reel.lists[list];
  /** @type {Tree} */
  const tree = { levels: [], finished, left: -NODE_GAP, right: NODE_GAP };
  /** @param {TreeNode | null} node */
  const name = (node) => node && (node.id < 0 ? node.key : node.id);
  chain(reel, last).forEach(([level], depth) => {
    const above = tree.levels[depth - 1] ?? [];
    const nodes = chain(reel, level).map(([id, origin, ...edges]) => {
      const [parent, note] = depth > 0 ? [above[origin] ?? null, ""] : [null, reel.texts[origin]];
      /** @type {TreeNode["red"]} */
      const red = pairs(edges).flatMap(([source, times]) => (above[source] ? [[above[source], times]] : []));
      const text = `${depth} ${id} ${note} ${name(parent)} ${red.map(([source, times]) => [name(source), times])}`;
      if (!keys.has(text)) keys.set(text, keys.size);
      return { id, key: Number(keys.get(text)), parent, red, note, x: parent?.x ?? 0 };
    });
    spread(nodes.toSorted((a, b) => a.x - b.x));
    for (const { x } of nodes) [tree.left, tree.right] = [Math.min(tree.left, x), Math.max(tree.right, x)];
    tree.levels.push(nodes);
  });
  return tree;
}

/**
 * Moves nodes, which ascend, as little as leaves a gap between them.
 * @param {TreeNode[]} nodes
 */
function spread(nodes) {
  /** @type {{centre: number, size: number}[]} Runs of nodes that touch. */
  const rows = [];
  for (const node of nodes) {
    const row = { centre: node.x, size: 1 };
    for (let last = rows.at(-1); last && row.centre - last.centre < (NODE_GAP * (row.size + last.size)) / 2; last = rows.at(-1)) {
      row.centre = (row.centre * row.size + last.centre * last.size) / (row.size + last.size);
      row.size += last.size;
      rows.pop();
    }
    rows.push(row);
  }
  const places = rows.flatMap(({ centre, size }) =>
    Array.from({ length: size }, (_, at) => centre + NODE_GAP * (at - (size - 1) / 2)),
  );
  nodes.forEach((node, at) => (node.x = places[at]));
}

/** @param {number} depth From the top of the picture, before it is scaled. */
function levelTop(depth) {
  return LEVEL_GAP * depth - TREE_TOP;
}

/** @param {number} top */
function levelAt(top) {
  return Math.floor((top + TREE_TOP) / LEVEL_GAP);
}

/**
 * The picture has room for every level, but only those from `first` to `last` are drawn.
 * @param {Tree} tree
 * @param {number} first
 * @param {number} last
 * @param {(node: TreeNode) => string} classOf
 */
function drawTree(tree, first, last, classOf) {
  const [left, right] = [tree.left - 1.5 * NODE_GAP, tree.right + NODE_GAP];
  const [edges, counts, discs] = ["edges", "counts", "discs"].map((name) => shape("g", { class: name }));
  discs.append(shape("circle", { cy: ROOT_Y, r: NODE_RADIUS }), shape("text", { y: ROOT_Y, "font-style": "italic" }, "r"));
  for (let depth = Math.max(first, 0); depth <= last && depth < tree.levels.length; depth += 1) {
    const [y, above] = [LEVEL_GAP * depth, depth > 0 ? LEVEL_GAP * (depth - 1) : ROOT_Y];
    discs.append(shape("text", { x: left + 20, y, class: "faint" }, `L${depth}`));
    for (const node of tree.levels[depth]) {
      const { x, id } = node;
      edges.append(shape("path", { d: `M${node.parent?.x ?? 0} ${above}L${x} ${y}` }));
      for (const [source, times] of node.red) {
        // Away from the siblings.
        const bow = source !== node.parent ? 0 : x < source.x ? -BOW : BOW;
        // From rim to rim, and so between the rows: a long edge would else strike through the nodes on its way.
        const aside = clamp((x - source.x) / 6, -0.6 * NODE_RADIUS, 0.6 * NODE_RADIUS);
        const down = Math.sqrt(NODE_RADIUS ** 2 - aside ** 2);
        const [x1, y1, x2, y2] = bow ? [source.x, above, x, y] : [source.x + aside, above + down, x - aside, y - down];
        edges.append(shape("path", { class: "red", d: `M${x1} ${y1}Q${(x1 + x2) / 2 + 2 * bow} ${(y1 + y2) / 2} ${x2} ${y2}` }));
        const share = bow ? 0.5 : 0.75;
        if (times > 1) counts.append(plate(x1 + share * (x2 - x1) + bow, y1 + share * (y2 - y1), String(times)));
      }
      const circle = shape("circle", { cx: x, cy: y, r: NODE_RADIUS, class: depth < tree.finished ? "" : "open" });
      discs.append(shape("g", { "data-key": node.key, class: classOf(node) }, circle, fitted(x, y, id < 0 ? "" : String(id))));
      node.note.split(", ").reverse().forEach((line, row) => {
        const place = { x: x + (x > 0 ? 4 : -4), y: y - NODE_RADIUS - 8 - 12 * row, "text-anchor": x > 0 ? "start" : "end" };
        if (line) discs.append(shape("text", { ...place, class: "plate faint" }, line));
      });
    }
  }
  const height = levelTop(tree.levels.length - 1) + NODE_RADIUS + 6;
  return shape("svg", { viewBox: `${left} ${TREE_TOP} ${right - left} ${height}` }, edges, counts, discs);
}
