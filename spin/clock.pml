/* Counting rounds. A verdict needs no clock, so the state has one only under WORST_CASE or MAX_ROUNDS. */

#if defined(WORST_CASE)

short rounds;
hidden int worst_rounds, key;
/* For a state, interned as a list, the latest round in which the search has met it. */
hidden short latest[CELLS];

/* A run that reaches a known state sooner than another did cannot be the longest. Testing that at the
 * leader's begin rounds removes most of the copies of each state that the clock makes. */
inline end_if_outdone() {
  key = P[0].vht;
  for (p : 0 .. N - 1) {
    push(key, WORD(P[p].phase, P[p].left, P[p].id, P[p].fresh));
    push(key, WORD(0, 0, P[p].level, P[p].estimate));
    push(key, P[p].message); push(key, P[p].kept);
    push(key, P[p].vht); push(key, P[p].temp); push(key, P[p].level_graph); push(key, P[p].begun);
    for (q : 0 .. N - 1) { push(key, P[p].obs[q]) }
  }
  if
  :: rounds < latest[key] -> over = true
  :: else -> latest[key] = rounds
  fi
}

inline tick() {
  rounds++;
  if
  :: over && rounds > worst_rounds -> worst_rounds = rounds; printf("longest run: %d\n", rounds)
  :: !over && P[0].phase == BEGIN_ROUND -> end_if_outdone()
  :: else
  fi
}

inline note_violation() { skip }

#elif defined(MAX_ROUNDS)

short rounds;
hidden int last_round = MAX_ROUNDS;

inline tick() {
  rounds++;
  over = over || rounds >= last_round
}

/* From here on, later violations are of no interest. */
inline note_violation() {
  last_round = (rounds + 1 < last_round -> rounds + 1 : last_round);
  printf("violation after round: %d\n", rounds + 1)
}

#else

inline tick() { skip }
inline note_violation() { skip }

#endif
