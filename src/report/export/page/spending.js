// The table of where the leader's rounds went, by estimate, level or phase.
/* global run, byId, element, colourOf, numeral, partition */
/* exported showSpending */

/** @typedef {"estimate" | "level" | "phase"} Heading */

/** The rounds of one phase of one attempt. */
const outlays = run.attempts.flatMap((attempt) =>
  Object.entries(attempt.phases).map(([phase, rounds]) => ({ ...attempt, phase, rounds })),
);

/** @param {typeof outlays} some */
function roundsOf(some) {
  return some.reduce((sum, outlay) => sum + outlay.rounds, 0);
}

/** @param {Heading} heading */
function showSpending(heading) {
  for (const tab of byId("tabs").children) tab.ariaPressed = String(tab.id === `by-${heading}`);
  const groups = partition(outlays, (outlay) => outlay[heading]);
  if (heading === "level") groups.sort((a, b) => a[0].level - b[0].level);
  const [total, most] = [roundsOf(outlays), groups.reduce((most, group) => Math.max(most, roundsOf(group)), 0)];
  /** @type {"estimate" | "level"} What the second column ranges over. */
  const other = heading === "level" ? "estimate" : "level";
  byId("heading").textContent = heading;
  byId("other-heading").textContent = `${other}s`;

  const rows = groups.map((group) => {
    const row = outlayRow(String(group[0][heading]), group, other, total);
    row.cells[4].style.setProperty("--share", `${(100 * roundsOf(group)) / most}%`);
    if (heading !== "phase") row.dataset.rounds = `${group[0].first}..${group[group.length - 1].last}`;
    return row;
  });
  byId("outlays").replaceChildren(...rows);
  byId("total").replaceChildren(...(total > 0 ? [outlayRow("all", outlays, other, total)] : []));
}

/**
 * @param {string} name
 * @param {typeof outlays} some
 * @param {"estimate" | "level"} other
 * @param {number} total
 */
function outlayRow(name, some, other, total) {
  const values = some.map((outlay) => outlay[other]).sort((a, b) => a - b);
  const [rounds, undone] = [roundsOf(some), roundsOf(some.filter((outlay) => outlay.undone))];
  const phases = partition(some, (outlay) => outlay.phase);
  const mix = phases.map((same) => {
    const piece = element("i", "");
    Object.assign(piece.style, { width: `${(100 * roundsOf(same)) / rounds}%`, background: colourOf(same[0].phase) });
    return piece;
  });
  const texts = [name, [...new Set([values[0], values.at(-1)])].join("–"), numeral(rounds), undone ? numeral(undone) : ""];
  const cells = [...texts.map((text) => element("td", "", text)), element("td", "share", percent(rounds / total))];
  const row = element("tr", "", ...cells, element("td", "mix", ...mix));
  row.title = phases.map((same) => `${same[0].phase} ${numeral(roundsOf(same))}`).join(", ");
  return row;
}

/** @param {number} share Never rounded to all or nothing. */
function percent(share) {
  if (share === 1) return "100%";
  return share < 0.001 ? "<0.1%" : share > 0.999 ? ">99.9%" : `${(100 * share).toFixed(1)}%`;
}
