// What mc has computed, and small tools for showing it. The page's scripts are joined into one module.
/* exported run, byId, element, nameOf, rowOf, picture */

/**
 * @typedef {object} Run Numbers name entries of `texts`, `lists`, `pictures` and `states`.
 * @property {number} first The round of frame 0.
 * @property {string[]} names
 * @property {number[] | null} inputs
 * @property {"VHT" | "view"} noun What the processes build.
 * @property {string[]} texts Cells, notes and pieces of SVG.
 * @property {number[][]} lists Sets of processes.
 * @property {[box: number[], parts: number[]][]} pictures
 * @property {[id: number, cells: number[], notes: number[]][]} states The last cell is the next message.
 * @property {Frame[]} frames
 * @property {{phases: [name: string, colour: string][], lanes: Lane[], landmarks: Landmark[]}} timeline
 */
/** @typedef {[graph: number, rows: Row[], rival: number | null]} Frame */
/** @typedef {[members: number, before: number, after: number, event: number, tree: number, standing: number]} Row */
/**
 * @typedef {object} Lane Processes with the same phases throughout.
 * @property {number[]} members
 * @property {boolean} labelled
 * @property {[frame: number, phase: number][]} spans
 * @property {number[]} errors
 * @property {number[]} resets
 */
/** @typedef {{frame: number, kind: "level" | "reset" | "violation", text: string}} Landmark */

/** @type {Run} */
const run = JSON.parse(byId("run").textContent);

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Strings among the children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {number[]} members */
function nameOf(members) {
  return members.length === 1 ? run.names[members[0]] : `${members.length} processes`;
}

/**
 * @param {number} frame
 * @param {number} process
 */
function rowOf(frame, process) {
  return /** @type {Row} */ (run.frames[frame][1].find(([members]) => run.lists[members].includes(process)));
}

/**
 * The only place where strings become markup. mc has escaped whatever text they hold.
 * @param {number} number
 */
function picture(number) {
  const [box, parts] = run.pictures[number];
  const blank = /** @type {HTMLTemplateElement} */ (byId("blank")).content.children[0];
  const svg = /** @type {SVGSVGElement} */ (document.importNode(blank));
  svg.setAttribute("viewBox", box.join(" "));
  svg.innerHTML = parts.map((part) => run.texts[part]).join("");
  return svg;
}
