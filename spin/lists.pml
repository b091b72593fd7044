/*
 * Immutable lists of words, each stored once in a table outside the state vector. A state holds only a
 * list's handle, and two lists are equal exactly when their handles are. This is collapse compression for
 * the trees: exact, and sound under backtracking because the table only grows.
 */
#ifndef CELLS
#if N < 4 || (defined(LEVELS) && N + LEVELS < 8)
#define CELLS 500000
#else
#define CELLS 16000000
#endif
#endif

/* A word has four fields: a tag below 128, and three bytes. */
#define WORD(tag, a, b, c) ((tag) << 24 | (a) << 16 | (b) << 8 | (c))
#define TAG(word) ((word) >> 24)
#define A(word) ((word) >> 16 & 255)
#define B(word) ((word) >> 8 & 255)
#define C(word) ((word) & 255)

#define EMPTY 0

/* The table is a trie: the lists that extend one list are chained through `sibling`. */
hidden int cell_head[CELLS], cell_rest[CELLS], cell_extension[CELLS], cell_sibling[CELLS];
hidden int cells_used, pushed, found, cursor;

inline push(list, word) {
  pushed = word;
  found = cell_extension[list];
  do
  :: found != EMPTY && cell_head[found] != pushed -> found = cell_sibling[found]
  :: else -> break
  od;
  if
  :: found == EMPTY ->
    cells_used++;
    assert(cells_used < CELLS);
    found = cells_used;
    cell_head[found] = pushed;
    cell_rest[found] = list;
    cell_sibling[found] = cell_extension[list];
    cell_extension[list] = found
  :: else
  fi;
  list = found
}

/* Pops the words whose tag is `limit` or more. */
inline pop_from(list, limit) {
  do
  :: list != EMPTY && TAG(cell_head[list]) >= limit -> list = cell_rest[list]
  :: else -> break
  od;
  skip
}

/* EACH(list) ... NEXT visits every word, newest first, as ITEM. It does not nest. */
#define EACH(list) cursor = list; do :: cursor == EMPTY -> break :: else ->
#define NEXT ; cursor = cell_rest[cursor] od; skip
#define ITEM cell_head[cursor]
