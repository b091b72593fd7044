/* Listings 4 and 5: observations, TempVHT, LevelGraph and the VHT. */

hidden int root, root1, root2, sought, k, kept_entries, entry, sweep, present;
hidden byte tally[256];
/* In LevelGraph: 1 for a node itself, 2 for its neighbours, and so on; 0 outside its component. */
hidden byte distance[256];

inline find_root(me, node_id) {
  sought = node_id;
  root = NO_ID;
  EACH(me.temp)
    if
    :: A(ITEM) == sought && TAG(ITEM) == 0 -> root = sought; break
    :: A(ITEM) == sought && TAG(ITEM) != 0 -> sought = B(ITEM)
    :: else
    fi
  NEXT;
  broken.defined = broken.defined || root == NO_ID
}

/* Closes the gaps that removed entries have left in ObsList. */
inline compact_observations(me) {
  kept_entries = 0;
  for (k : 0 .. N - 1) {
    entry = me.obs[k];
    me.obs[k] = 0;
    if
    :: entry != 0 -> me.obs[kept_entries] = entry; kept_entries++
    :: else
    fi
  }
}

/* SetUpNewLevel, once every message has turned out to be a Begin. */
inline set_up_new_level(me) {
  for (q : 0 .. N - 1) {
    if
    :: LINKED(graph, p, q) && A(sent[q]) != me.id -> tally[A(sent[q])]++
    :: else
    fi
  }
  kept_entries = 0;
  do
  :: sought = NO_ID;
    for (q : 0 .. N - 1) { sought = (tally[A(sent[q])] > 0 && A(sent[q]) < sought -> A(sent[q]) : sought) }
    if
    :: sought == NO_ID -> break
    :: else -> me.obs[kept_entries] = OBSERVATION(sought, tally[sought]); kept_entries++; tally[sought] = 0
    fi
  od;
  me.obs[kept_entries] = OBSERVATION(me.id, 2);
  me.temp = EMPTY;
  me.level_graph = EMPTY;
  EACH(me.vht)
    if
    :: TAG(ITEM) < me.level - 1 -> break
    :: TAG(ITEM) == me.level - 1 && C(ITEM) == 0 -> push(me.temp, WORD(0, A(ITEM), 0, 0))
    :: else
    fi
  NEXT
}

inline make_vht_message(me) {
  if
  :: me.obs[0] != 0 -> me.message = EDGE(me.id, me.obs[0] / 8, me.obs[0] % 8)
  :: else ->
    me.message = DONE(me.id);
    EACH(me.vht)
      if
      :: A(ITEM) == me.id -> me.message = END_MESSAGE; break
      :: else
      fi
    NEXT
  fi
}

/* A new edge closes a cycle exactly when its ends are in one component already. */
inline prevent_cycles_in_level_graph(me) {
  find_root(me, me.id);
  distance[root] = 1;
  for (sweep : 2 .. N) {
    EACH(me.level_graph)
      if
      :: distance[A(ITEM)] == sweep - 1 && distance[B(ITEM)] == 0 -> distance[B(ITEM)] = sweep
      :: distance[B(ITEM)] == sweep - 1 && distance[A(ITEM)] == 0 -> distance[A(ITEM)] = sweep
      :: else
      fi
    NEXT
  }
  for (k : 0 .. N - 1) { me.obs[k] = (distance[me.obs[k] / 8] > 2 -> 0 : me.obs[k]) }
  distance[root] = 0;
  EACH(me.level_graph) distance[A(ITEM)] = 0; distance[B(ITEM)] = 0 NEXT
}

inline update_temp_vht(me, id1, id2, mult) {
  find_root(me, id1); root1 = root;
  find_root(me, id2); root2 = root;
  push(me.temp, WORD(mult, me.fresh, id1, root2));
  for (k : 0 .. N - 1) {
    if
    :: me.id == id1 && me.obs[k] == OBSERVATION(id2, mult) -> me.obs[k] = 0; me.id = me.fresh
    :: else
    fi
  }
  me.fresh++;
  assert(me.fresh < NO_ID);
  entry = (root1 < root2 -> WORD(0, root1, root2, 0) : WORD(0, root2, root1, 0));
  present = root1 == root2;
  EACH(me.level_graph) present = present || ITEM == entry NEXT;
  if
  :: !present -> push(me.level_graph, entry); prevent_cycles_in_level_graph(me)
  :: else
  fi;
  compact_observations(me)
}

/* The red edges are gathered on the way up and added in the order of the roots, so that equal trees are
 * equal lists. */
inline update_vht(me, done) {
  find_root(me, done);
  push(me.vht, WORD(me.level, done, root, 0));
  sought = done;
  EACH(me.temp)
    if
    :: TAG(ITEM) != 0 && A(ITEM) == sought -> tally[C(ITEM)] = tally[C(ITEM)] + TAG(ITEM); sought = B(ITEM)
    :: TAG(ITEM) == 0 && tally[A(ITEM)] > 0 ->
      push(me.vht, WORD(me.level, done, A(ITEM), tally[A(ITEM)]));
      tally[A(ITEM)] = 0
    :: else
    fi
  NEXT
}
