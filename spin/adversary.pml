/*
 * The adversary. In a begin round it may pick any graph. In other rounds a process keeps only the best
 * message that it hears, so a graph's outcome depends only on how the messages rank, and one graph for each
 * distinct outcome is enough. Those are listed when a ranking first occurs.
 */
#define PAIRS (N * (N - 1) / 2)
#if N == 5
#define RANKINGS (2 * 3125)
#else
#define RANKINGS (2 * 256)
#endif
#define EVERY_GRAPH RANKINGS
/* The process with the k-th best message ends up with one of k messages, so there are at most N! outcomes. */
#define MAX_OUTCOMES 120
#define OPTION(index) option[ranking * MAX_OUTCOMES + (index)]

/* A function of the rest of the state, which it therefore does not split. */
short ranking;
/* 0 in every stored state. */
short choice;

hidden int option[EVERY_GRAPH * MAX_OUTCOMES + 1024], options[RANKINGS + 1];
hidden int outcome[MAX_OUTCOMES], rank[N], subset, pair, reach, best, listed, beginning;

inline list_graphs() {
  ranking = EVERY_GRAPH;
  for (subset : 0 .. (1 << PAIRS) - 1) {
    graph = 0;
    pair = 0;
    for (p : 1 .. N - 1) {
      for (q : 0 .. p - 1) {
        graph = graph | (subset >> pair & 1) * (1 << (p * N + q) | 1 << (q * N + p));
        pair++
      }
    }
    reach = 1;
    for (q : 1 .. N - 1) {
      for (p : 0 .. N - 1) { reach = reach | (reach >> p & 1) * (graph >> (p * N) & ((1 << N) - 1)) }
    }
    if
#ifdef ANY_GRAPH
    :: true ->
#else
    :: reach == (1 << N) - 1 ->
#endif
      OPTION(options[ranking]) = graph; options[ranking]++
    :: else
    fi
  }
}

inline list_outcomes() {
  for (subset : 0 .. options[EVERY_GRAPH] - 1) {
    graph = option[EVERY_GRAPH * MAX_OUTCOMES + subset];
    reach = 0;
    /* A waiting leader ignores what it hears. */
    for (p : ranking % 2 .. N - 1) {
      best = rank[p];
      for (q : 0 .. N - 1) { best = (LINKED(graph, p, q) && rank[q] > best -> rank[q] : best) }
      reach = reach * N + best
    }
    listed = false;
    for (q : 0 .. options[ranking] - 1) { listed = listed || outcome[q] == reach }
    if
    :: !listed -> outcome[options[ranking]] = reach; OPTION(options[ranking]) = graph; options[ranking]++
    :: else
    fi
  }
}

inline rank_messages() {
  ranking = 0;
  beginning = false;
  for (p : 0 .. N - 1) {
    rank[p] = 0;
    for (q : 0 .. N - 1) { rank[p] = rank[p] + (P[q].message < P[p].message) }
    ranking = ranking * N + rank[p];
    beginning = beginning || P[p].phase == BEGIN_ROUND
  }
  ranking = (beginning -> EVERY_GRAPH : 2 * ranking + (P[0].phase == WAITING));
  if
  :: options[ranking] == 0 -> list_outcomes()
  :: else
  fi
}

inline deliver() {
  graph = OPTION(choice);
  for (p : 0 .. N - 1) { sent[p] = P[p].message }
  for (p : 0 .. N - 1) {
    best = sent[p];
    for (q : 0 .. N - 1) { best = (LINKED(graph, p, q) && sent[q] > best -> sent[q] : best) }
    heard[p] = best
  }
}
