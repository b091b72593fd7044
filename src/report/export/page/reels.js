// Unpacks the reels that mc has written, and reads the state of any round from them.
/* global run */
/* exported canisterOf, reelOf, unpack, momentAt, eventRounds, chain, pairs */

/**
 * @typedef {object} Reel Numbers name entries of `texts`, `lists` and `messages`; reel.rs says how lists nest.
 * @property {string[]} texts
 * @property {number[][]} lists
 * @property {[text: string, rank: number][]} messages A relay passes on the one of highest rank.
 * @property {[round: number, links: number][]} graphs Each change of graph, counted from `rounds[0]`.
 * @property {[rounds: number, columns: number[]][]} frames The state after each stride.
 * @property {number[]} rounds The round of each frame, added up here.
 */
/** @typedef {Record<(typeof COLUMNS)[number], number>} State One process's entry in each column. */
/**
 * @typedef {object} Moment A round, with every process before and after it.
 * @property {Reel} reel
 * @property {number} round
 * @property {number[][]} links
 * @property {State[]} before
 * @property {State[]} after
 */

const COLUMNS = /** @type {const} */ ([
  "id", "level", "estimate", "fresh", "deaf", "phase", "message", "observations", "temp", "tree", "standing", "event",
]);
const MOST_UNPACKED = 8;

/** @type {Map<Canister, Reel>} */
const unpacked = new Map();

/** @param {number} round */
function canisterOf(round) {
  return run.reels.find((canister) => canister.first <= round && round <= canister.last);
}

/**
 * @param {Canister} canister
 * @returns {Reel | undefined} Nothing until `unpack` has done its work.
 */
function reelOf(canister) {
  if (!canister.packed && !unpacked.has(canister)) keep(canister, JSON.parse(canister.reel));
  return unpacked.get(canister);
}

/** @param {Canister} canister */
async function unpack(canister) {
  const letters = atob(canister.reel);
  const bytes = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  keep(canister, JSON.parse(await textOf(json.pipeThrough(new TextDecoderStream()))));
}

/** @param {ReadableStream<string>} stream */
async function textOf(stream) {
  let text = "";
  await stream.pipeTo(new WritableStream({ write: (piece) => void (text += piece) }));
  return text;
}

/**
 * @param {Canister} canister
 * @param {Reel} reel
 */
function keep(canister, reel) {
  let round = canister.start;
  reel.rounds = reel.frames.map(([rounds]) => (round += rounds));
  if (unpacked.size >= MOST_UNPACKED) unpacked.delete([...unpacked.keys()][0]);
  unpacked.set(canister, reel);
}

/**
 * @param {Reel} reel
 * @param {number} round
 * @returns {Moment}
 */
function momentAt(reel, round) {
  const frame = reel.rounds.findIndex((end) => end >= round);
  if (frame === 0) return { reel, round, links: [], before: statesOf(reel, 0), after: statesOf(reel, 0) };
  const first = reel.rounds[frame - 1] + 1;
  let change = reel.graphs.findLastIndex(([from]) => reel.rounds[0] + from <= first);
  /** @param {number} at No earlier than the last one asked for. */
  const linksOf = (at) => {
    while (reel.rounds[0] + reel.graphs[change + 1]?.[0] <= at) change += 1;
    return reel.lists[reel.graphs[change][1]];
  };
  const start = statesOf(reel, frame - 1);
  let held = start.map((state) => state.message);
  for (let at = first; at < round; at += 1) held = relay(reel, start, held, linksOf(at));
  /** @param {number[]} messages */
  const holding = (messages) => start.map((state, process) => ({ ...state, message: messages[process], event: -1 }));
  const links = linksOf(round);
  const after = round === reel.rounds[frame] ? statesOf(reel, frame) : holding(relay(reel, start, held, links));
  return { reel, round, links: pairs(links), before: holding(held), after };
}

/**
 * What each process holds after a round inside a stride: the best message that it had or heard.
 * @param {Reel} reel
 * @param {State[]} states
 * @param {number[]} held
 * @param {number[]} ends Two for each link.
 */
function relay({ messages }, states, held, ends) {
  const next = [...held];
  ends.forEach((to, at) => {
    const heard = held[ends[at ^ 1]];
    if (!states[to].deaf && messages[heard][1] > messages[next[to]][1]) next[to] = heard;
  });
  return next;
}

/**
 * @param {Reel} reel
 * @param {number} frame
 */
function statesOf(reel, frame) {
  const states = run.names.map(() => /** @type {State} */ ({}));
  COLUMNS.forEach((name, column) => {
    const entries = reel.lists[reel.frames[frame][1][column]];
    const values = entries.flatMap((entry, at) => (entry < 0 ? Array(-entry).fill(entries[at - 1]) : entry));
    states.forEach((state, process) => (state[name] = values[process]));
  });
  return states;
}

/**
 * The rounds in which a process does more than relay.
 * @param {Reel} reel
 */
function eventRounds(reel) {
  /** @param {number} frame */
  const events = (frame) => reel.lists[reel.frames[frame][1][COLUMNS.indexOf("event")]];
  return reel.rounds.filter((_, frame) => frame > 0 && events(frame).some((entry) => reel.texts[entry]));
}

/**
 * The items of a sequence in which each list is headed by the number of the one before.
 * @param {Reel} reel
 * @param {number} last
 */
function chain(reel, last) {
  const items = [];
  for (let at = last; at > 0; at = reel.lists[at][0]) items.push(reel.lists[at].slice(1));
  return items.reverse();
}

/** @param {number[]} numbers */
function pairs(numbers) {
  return Array.from({ length: numbers.length / 2 }, (_, at) => numbers.slice(2 * at, 2 * at + 2));
}
