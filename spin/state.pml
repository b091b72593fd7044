/* Messages, and the variables of Listing 1. */

/* A message is a word, and the larger word has the higher priority (Listing 3). */
#define NULL_MESSAGE 0
#define BEGIN(id) WORD(1, id, 0, 0)
#define END_MESSAGE WORD(2, 0, 0, 0)
#define DONE(id) WORD(3, 255 - (id), 0, 0)
#define EDGE(id1, id2, mult) WORD(4, 255 - (id1), 255 - (id2), 255 - (mult))
#define ERROR(level) WORD(5, 254 - 2 * (level), 0, 0)
/* The rounds left until FinalRound stand in for StartingRound, so that no state holds a clock. */
#define RESET(level, new_diam, left) WORD(5, 255 - 2 * (level), new_diam, left)

#define IS_BEGIN(m) (TAG(m) == 1)
#define IS_DONE(m) (TAG(m) == 3)
#define IS_EDGE(m) (TAG(m) == 4)
#define IS_ERROR(m) (TAG(m) == 5 && A(m) % 2 == 0)
#define IS_RESET(m) (TAG(m) == 5 && A(m) % 2 == 1)
#define LEVEL_OF(m) ((255 - A(m)) / 2)

/* The phases. The first three are the working ones. */
#define BEGIN_ROUND 0
#define VHT_BROADCAST 1
#define ACK_BROADCAST 2
#define WAITING 3
#define ERROR_PHASE 4
#define RESET_PHASE 5
#define WORKING(me) (me.phase <= ACK_BROADCAST)

/* The ID of the VHT's root, and what a failed look-up yields. */
#define NO_ID 255

/* An entry of ObsList. Unused entries are 0. */
#define OBSERVATION(id, mult) ((id) * 8 + (mult))

typedef Process {
  int message;     /* what it sends in the next round */
  int kept;        /* VHTMessage, during an acknowledgment broadcast */
  int vht;         /* a list of edges (level, child, upper end, multiplicity); a black edge has 0 */
  int temp;        /* TempVHT, a list of nodes (multiplicity, ID, parent, red neighbour); a root has 0 */
  int level_graph; /* a list of edges (0, smaller ID, larger ID, 0) */
  int begun;       /* a list of (level, MyID, NextFreshID, 0), as they were when each level was begun */
  short obs[N];
  byte phase;
  byte left;       /* the rounds left in the phase */
  byte id, fresh, level, estimate
}

/* P[0] is the leader. */
Process P[N];
bool over;

/* Hidden variables are outside the state vector. Each is a constant, a cache, or scratch within one d_step. */
hidden int p, q, field;
#define LEADER (p == 0)

/* What the round delivers: the graph, each process's message, and the best that it sent or received. */
hidden int graph, sent[N], heard[N];
#define LINKED(links, u, v) ((links) >> ((u) * N + (v)) & 1)

/* The properties that this round has broken. */
typedef Properties {
  byte count, estimate_agreement, phase_agreement, vht_agreement, red_edges, estimate_bound, termination,
    leader_never_errs, defined
}
hidden Properties broken;

inline copy(to, from) {
  to.message = from.message; to.kept = from.kept;
  to.vht = from.vht; to.temp = from.temp; to.level_graph = from.level_graph; to.begun = from.begun;
  for (field : 0 .. N - 1) { to.obs[field] = from.obs[field] }
  to.phase = from.phase; to.left = from.left;
  to.id = from.id; to.fresh = from.fresh; to.level = from.level; to.estimate = from.estimate
}
