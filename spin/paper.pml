/*
 * The `paper` model for Spin: Listings 1 to 6 of Di Luna and Viglietta, "Efficient Computation in Congested
 * Anonymous Dynamic Networks". docs/spin.md has the commands. Switches, as in `spin -DN=3 -a paper.pml`:
 *
 *   N             the number of processes, from 2 to 5
 *   LEVELS        end a run when the leader first finishes this level (default: when it answers)
 *   FAULT1        a reset keeps NextFreshID, as printed
 *   FAULT2        a reset looks MyID up in TempVHT, as printed
 *   ANY_GRAPH     allow disconnected rounds too, and never answer; needs LEVELS and MAX_ESTIMATE
 *   MAX_ESTIMATE  end a run where the leader would begin a reset to a larger estimate
 *   WORST_CASE    also find the most rounds of any run
 *   MAX_ROUNDS    end runs after so many rounds, and find the earliest violation
 *   CELLS         the size of the table in lists.pml
 *
 * The network is synchronous, so one Promela process moves everybody, and a round is one d_step.
 */
#if N < 2 || N > 5
#error "N must be from 2 to 5"
#endif
#if defined(ANY_GRAPH) && !(defined(LEVELS) && defined(MAX_ESTIMATE))
#error "ANY_GRAPH needs LEVELS and MAX_ESTIMATE"
#endif
#if defined(WORST_CASE) && defined(MAX_ROUNDS)
#error "WORST_CASE and MAX_ROUNDS exclude each other"
#endif

#include "lists.pml"
#include "state.pml"
#include "count.pml"
#include "vht.pml"
#include "protocol.pml"
#include "adversary.pml"
#include "clock.pml"
#include "judge.pml"

hidden Process spare;
hidden int order, slot;

#define ORDER_BY(field) order = (order != 0 -> order : P[slot - 1].field - P[slot].field)

/* Symmetry. List handles are left out of the key: they depend on the order of the search, and a trail
 * has to replay without it. */
inline sort_non_leaders() {
  for (p : 2 .. N - 1) {
    slot = p;
    do
    :: slot > 1 ->
      order = P[slot - 1].id - P[slot].id;
      ORDER_BY(message); ORDER_BY(kept); ORDER_BY(phase); ORDER_BY(fresh);
      for (q : 0 .. N - 1) { ORDER_BY(obs[q]) }
      if
      :: order > 0 -> copy(spare, P[slot]); copy(P[slot], P[slot - 1]); copy(P[slot - 1], spare); slot--
      :: else -> break
      fi
    :: else -> break
    od
  }
}

hidden Process blank;

inline play_round() {
  deliver();
  for (p : 0 .. N - 1) { step(P[p]) }
  judge();
  sort_non_leaders();
  tick();
  if
  :: over -> for (p : 0 .. N - 1) { copy(P[p], blank) } ranking = 0
  :: else -> rank_messages()
  fi;
  choice = 0
}

active proctype network() {
  d_step {
    list_graphs();
    for (p : 0 .. N - 1) { initialize_variables(P[p]) }
    ranking = EVERY_GRAPH
  }
end:
  do
  :: atomic {
      !over;
      do
      :: choice + 1 < options[ranking] -> choice++
      :: break
      od;
      d_step {
        /* States in which the adversary has no choice are passed through without being stored. */
        do
        :: play_round();
          if
          :: over || options[ranking] > 1 -> break
          :: else
          fi
        od;
        skip
      }
    }
  od
}
