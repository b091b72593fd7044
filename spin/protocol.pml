/*
 * Listings 1, 2, 3 and 6, cut at each SendAndReceive: `step` takes process p from one round to the next.
 * Variables that are dead in a phase are cleared on entering it.
 */

hidden int top, next;
/* The level that the leader has finished in this round, or 0. */
hidden int finished;

/* Where the control flow of a step goes on. Promela has no calls, and this keeps one copy of each part. */
#define NEXT_ROUND 0
#define HANDLE_ERROR 1
#define BROADCAST_ERROR 2
#define BROADCAST_RESET 3
#define NEW_MESSAGE 4
#define NEW_LEVEL 5

inline begin_level(me) {
  push(me.begun, WORD(me.level, me.id, me.fresh, 0));
  me.phase = BEGIN_ROUND;
  me.left = 0;
  me.message = BEGIN(me.id);
  drop_level_under_construction(me)
}

inline drop_level_under_construction(me) {
  me.kept = NULL_MESSAGE;
  me.level_graph = EMPTY;
#ifndef FAULT2
  me.temp = EMPTY;
#endif
  for (k : 0 .. N - 1) { me.obs[k] = 0 }
}

inline initialize_variables(me) {
  me.id = (LEADER -> 0 : 1);
  me.fresh = 2;
  push(me.vht, WORD(0, 0, NO_ID, 0));
  push(me.vht, WORD(0, 1, NO_ID, 0));
  me.level = 1;
  me.estimate = 1;
  begin_level(me)
}

/* The end of BroadcastReset: goes back to where level `to` was begun. */
inline roll_back(me, to) {
  me.level = to;
  pop_from(me.begun, me.level + 1);
  broken.defined = broken.defined || TAG(cell_head[me.begun]) != me.level;
#ifdef FAULT2
  find_root(me, me.id);
  me.id = NO_ID;
  EACH(me.vht)
    if
    :: A(ITEM) == root && C(ITEM) == 0 && TAG(ITEM) == me.level - 1 -> me.id = root; break
    :: A(ITEM) == root && C(ITEM) == 0 && TAG(ITEM) != me.level - 1 -> root = B(ITEM)
    :: else
    fi
  NEXT;
  broken.defined = broken.defined || me.id == NO_ID;
#else
  me.id = A(cell_head[me.begun]);
#endif
#ifndef FAULT1
  me.fresh = B(cell_head[me.begun]);
#endif
  pop_from(me.vht, me.level)
}

/* No reset that this process can still perform keeps level `doomed`, so that level is dead already. The
 * printed look-up of MyID reads everything, and must not be anticipated. */
inline forget_from(me, doomed) {
#ifdef FAULT2
  me.level = doomed
#else
  roll_back(me, doomed)
#endif
}

inline after_begin_round(me) {
  top = -1;
  for (q : 0 .. N - 1) {
    top = (LINKED(graph, p, q) && !IS_BEGIN(sent[q]) && sent[q] > top -> sent[q] : top)
  }
  if
  :: top == -1 -> set_up_new_level(me); next = NEW_MESSAGE
  :: else -> next = HANDLE_ERROR
  fi
}

/* Lines 24 to 34 of Listing 2. */
inline accept_message(me) {
  me.kept = NULL_MESSAGE;
  next = NEW_MESSAGE;
  if
  :: IS_EDGE(top) -> update_temp_vht(me, (255 - A(top)), (255 - B(top)), (255 - C(top)))
  :: IS_DONE(top) -> update_vht(me, (255 - A(top)))
  :: top == END_MESSAGE ->
    if
    :: LEADER -> finished = me.level
    :: else
    fi;
    me.level++;
    next = NEW_LEVEL
  :: else
  fi
}

/* The end of BroadcastPhase, and what Main does with its result. */
inline after_broadcast(me) {
  if
  :: IS_ERROR(top) -> next = HANDLE_ERROR
  :: IS_RESET(top) -> next = BROADCAST_RESET
  :: else ->
    if
    :: me.phase == VHT_BROADCAST ->
      me.phase = ACK_BROADCAST;
      me.left = me.estimate;
      me.kept = top;
      me.message = (LEADER -> top : NULL_MESSAGE)
    :: me.phase == ACK_BROADCAST && top != me.kept -> next = BROADCAST_ERROR
    :: else -> accept_message(me)
    fi
  fi
}

inline handle_error(me) {
  me.level = (IS_ERROR(top) && LEVEL_OF(top) < me.level -> LEVEL_OF(top) : me.level);
  if
  :: LEADER ->
    drop_level_under_construction(me);
    forget_from(me, me.level);
    me.phase = WAITING;
    me.left = 2 * me.estimate + 1;
    me.message = NULL_MESSAGE
  :: else -> next = BROADCAST_ERROR
  fi
}

inline broadcast_error(me) {
  broken.leader_never_errs = broken.leader_never_errs || LEADER;
  drop_level_under_construction(me);
  forget_from(me, me.level);
  me.phase = ERROR_PHASE;
  me.left = 0;
  me.estimate = 0;
  me.message = ERROR(me.level)
}

inline broadcast_reset(me) {
  drop_level_under_construction(me);
  forget_from(me, LEVEL_OF(top));
  me.phase = RESET_PHASE;
  me.left = C(top);
  me.estimate = B(top);
  me.message = top
}

inline step(me) {
  top = heard[p];
  top = (IS_RESET(top) && C(top) > 0 -> top - 1 : top);
  next = NEXT_ROUND;
  if
  :: me.phase == BEGIN_ROUND -> after_begin_round(me)
  :: me.phase == VHT_BROADCAST || me.phase == ACK_BROADCAST ->
    me.message = top;
    me.left--;
    if
    :: me.left == 0 -> after_broadcast(me)
    :: else
    fi
  :: me.phase == WAITING ->
    me.left--;
    if
    :: me.left == 0 -> top = RESET(me.level, 2 * me.estimate, 2 * me.estimate); next = BROADCAST_RESET
    :: else
    fi
  :: me.phase == ERROR_PHASE ->
    if
    :: IS_RESET(top) -> next = BROADCAST_RESET
    :: IS_ERROR(top) && top != me.message -> me.level = LEVEL_OF(top); next = BROADCAST_ERROR
    :: else
    fi
  :: me.phase == RESET_PHASE -> me.message = top; me.left--
  fi;

  if :: next == HANDLE_ERROR -> handle_error(me) :: else fi;
  if
  :: next == BROADCAST_ERROR -> broadcast_error(me)
  :: next == BROADCAST_RESET -> broadcast_reset(me)
  :: else
  fi;
  if
  :: me.phase == RESET_PHASE && me.left == 0 ->
    roll_back(me, me.level);
    pop_from(me.begun, me.level);
    next = NEW_LEVEL
  :: else
  fi;
  if
  :: next == NEW_MESSAGE -> me.phase = VHT_BROADCAST; me.left = me.estimate; make_vht_message(me)
  :: next == NEW_LEVEL -> begin_level(me)
  :: else
  fi
}
