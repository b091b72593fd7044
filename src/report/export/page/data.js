// The overview that mc has computed, and small tools for showing it. The page's scripts are joined into one module.
/* exported run, byId, element, shape, nameOf, colourOf, numeral, clamp, partition */

/**
 * @typedef {object} Run
 * @property {number} first The page's first round.
 * @property {number} last
 * @property {string[]} names
 * @property {number[] | null} inputs
 * @property {boolean} hasLeader
 * @property {"VHT" | "view"} noun What the processes build.
 * @property {number[]} notable The processes that are never lost in a group.
 * @property {number} mostCaptioned More groups than this leave no room for captions.
 * @property {[name: string, colour: string][]} phases
 * @property {Lane[]} lanes The leader's is the first.
 * @property {Attempt[]} attempts
 * @property {{round: number, isGoal: boolean, process: number | null, text: string}[]} violations
 * @property {Canister[]} reels In order, with gaps if the page had no room for all.
 */
/**
 * @typedef {object} Lane Processes with the same phases throughout. The phase `null` is that of the leader.
 * @property {number[]} members
 * @property {boolean} labelled
 * @property {[spans: number, cycle: [phase: number | null, rounds: number][]][]} passages
 * @property {number[]} errors
 * @property {number[]} resets
 */
/**
 * @typedef {object} Attempt The rounds until the leader finishes a level or performs a reset.
 * @property {number} first
 * @property {number} last
 * @property {number} estimate
 * @property {number} level
 * @property {Record<string, number>} phases The rounds that the leader spent in each.
 * @property {"level" | "reset" | null} end
 * @property {boolean} undone
 */
/**
 * @typedef {object} Canister
 * @property {number} first The rounds that it can show.
 * @property {number} last
 * @property {number} start The round after which its first frame stands.
 * @property {[first: number, last: number] | null} events
 * @property {boolean} packed Whether the JSON is deflated, and then in Base64.
 * @property {string} reel
 */

/** @type {Run} */
const run = JSON.parse(byId("run").textContent);

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Strings among the children stay text. No string ever becomes markup on this page.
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

/**
 * The same for SVG.
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {number[]} members */
function nameOf(members) {
  return members.length === 1 ? run.names[members[0]] : `${members.length} processes`;
}

/** @param {string} phase */
function colourOf(phase) {
  return run.phases.find(([name]) => name === phase)?.[1] ?? "#fff";
}

/** @param {number} value */
function numeral(value) {
  return value.toLocaleString("en");
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => unknown} key Compared as JSON.
 * @returns {T[][]} In the order of their first items.
 */
function partition(items, key) {
  const classes = new Map();
  for (const item of items) {
    const name = JSON.stringify(key(item));
    if (!classes.has(name)) classes.set(name, []);
    classes.get(name).push(item);
  }
  return [...classes.values()];
}
