/* The properties, judged between rounds, and the end of a run. */

hidden int red_edge_count;

inline judge_agreement() {
  for (p : 1 .. N - 1) {
    broken.phase_agreement = broken.phase_agreement ||
      (P[p].phase != ERROR_PHASE && (P[p].phase != P[0].phase || P[p].left != P[0].left));
    if
    :: WORKING(P[p]) ->
      broken.estimate_agreement = broken.estimate_agreement || P[p].estimate != P[0].estimate;
      broken.vht_agreement = broken.vht_agreement ||
        P[p].level != P[0].level || P[p].vht != P[0].vht || P[p].fresh != P[0].fresh ||
        (P[p].phase != BEGIN_ROUND && P[0].phase != BEGIN_ROUND &&
          (P[p].temp != P[0].temp || P[p].level_graph != P[0].level_graph))
    :: else
    fi
  }
}

inline judge_finished_level() {
/* CountFromView and these three properties assume connected rounds. */
#ifndef ANY_GRAPH
  count_from_view(P[0], finished);
  broken.count = network_size != UNKNOWN && network_size != N;
  broken.termination = network_size == UNKNOWN && finished >= 3 * N;
  over = network_size != UNKNOWN;
  red_edge_count = 0;
  EACH(P[0].vht) parent[A(ITEM)] = (C(ITEM) == 0 -> B(ITEM) : parent[A(ITEM)]) NEXT;
  EACH(P[0].vht) red_edge_count = red_edge_count + (B(ITEM) != parent[A(ITEM)]) NEXT;
  broken.red_edges = red_edge_count > 2 * N * (finished + N);
#endif
#ifdef LEVELS
  over = over || finished == LEVELS;
#endif
  finished = 0
}

inline report(violated) {
  if
  :: violated ->
    note_violation();
    assert(!violated);
    violated = false;
    over = true
  :: else
  fi
}

inline judge() {
  if
  :: finished > 0 -> judge_finished_level()
  :: else
  fi;
  if
  :: WORKING(P[0]) && !broken.defined -> judge_agreement()
  :: else
  fi;
#ifdef MAX_ESTIMATE
  over = over || P[0].estimate > MAX_ESTIMATE;
#endif
#ifndef ANY_GRAPH
  broken.estimate_bound = P[0].estimate > 4 * N;
#endif
  report(broken.count);
  report(broken.estimate_agreement);
  report(broken.phase_agreement);
  report(broken.vht_agreement);
  report(broken.red_edges);
  report(broken.estimate_bound);
  report(broken.termination);
  report(broken.leader_never_errs);
  report(broken.defined)
}
