/*
 * CountFromView, which the paper only cites, as five rules that are applied until nothing changes. Each node
 * has a lower bound on its number of processes, and guesses, which are upper bounds.
 */

/* By node ID. `below` is the sum of `low` over the node's children. */
hidden byte in_view[256], parent[256], low[256], below[256], least_guess[256], most_guess[256];
hidden byte counted[256], guesser[256], covered[256];
/* The view's edges, deepest first, as in Process.vht. */
hidden int black[3 * N * N + 2], red[3 * N * N * N], blacks, reds;
hidden int e, f, changed, links_seen, guess, cut_depth, network_size;

#define UNKNOWN 0
#define LOWER(edge) A(edge)
#define UPPER(edge) B(edge)
#define MIN(x, y) ((x) < (y) -> (x) : (y))

inline raise(variable, value) {
  if
  :: variable < value -> variable = value; changed = true
  :: else
  fi
}

inline extract_view(me) {
  blacks = 0;
  reds = 0;
  in_view[me.id] = true;
  EACH(me.vht)
    if
    :: in_view[LOWER(ITEM)] ->
      in_view[UPPER(ITEM)] = true;
      if
      :: C(ITEM) == 0 -> black[blacks] = ITEM; blacks++
      :: else -> red[reds] = ITEM; reds++
      fi
    :: else
    fi
  NEXT;
  for (e : 0 .. blacks - 1) {
    f = LOWER(black[e]);
    in_view[f] = false; parent[f] = UPPER(black[e]); low[f] = 1;
    least_guess[f] = 255; most_guess[f] = 0;
    counted[f] = f == 0; guesser[f] = false
  }
}

inline apply_rules() {
  for (e : 0 .. blacks - 1) { below[LOWER(black[e])] = 0; below[UPPER(black[e])] = 0 }
  for (e : 0 .. blacks - 1) {
    /* Sum: children are disjoint parts of their parent. */
    raise(low[LOWER(black[e])], below[LOWER(black[e])]);
    below[UPPER(black[e])] = below[UPPER(black[e])] + low[LOWER(black[e])];
    /* Slack: a guess on an only child is exact, and any other child has a sibling. */
    guess = MIN(most_guess[LOWER(black[e])], low[LOWER(black[e])] + 1);
    raise(low[UPPER(black[e])], guess)
  }
  for (f : 1 .. blacks) {
    e = black[blacks - f];
    /* Meet, and split: a guesser's children use up all its processes. */
    raise(counted[LOWER(e)], (low[LOWER(e)] == least_guess[LOWER(e)] || guesser[UPPER(e)]));
    raise(guesser[LOWER(e)], (counted[LOWER(e)] && below[LOWER(e)] == low[LOWER(e)]))
  }
  /* Guess: count the links between a guesser and another node from both sides. */
  for (e : 0 .. reds - 1) {
    if
    :: guesser[UPPER(red[e])] && parent[LOWER(red[e])] != UPPER(red[e]) ->
      links_seen = 0;
      for (f : 0 .. reds - 1) {
        if
        :: parent[LOWER(red[f])] == UPPER(red[e]) && UPPER(red[f]) == parent[LOWER(red[e])] ->
          links_seen = links_seen + low[LOWER(red[f])] * C(red[f])
        :: else
        fi
      }
      guess = (links_seen + C(red[e]) - 1) / C(red[e]);
      raise(most_guess[LOWER(red[e])], guess);
      if
      :: guess < least_guess[LOWER(red[e])] -> least_guess[LOWER(red[e])] = guess; changed = true
      :: else
      fi
    :: else
    fi
  }
}

/* Sets network_size, once the topmost counted nodes cover the view and have done so for long enough. */
inline count_from_view(me, last_level) {
  extract_view(me);
  changed = true;
  do
  :: changed -> changed = false; apply_rules()
  :: else -> break
  od;
  network_size = 0;
  cut_depth = 0;
  for (f : 1 .. blacks) {
    e = black[blacks - f];
    covered[LOWER(e)] = counted[LOWER(e)] || covered[UPPER(e)];
    if
    :: counted[LOWER(e)] && !covered[UPPER(e)] -> network_size = network_size + low[LOWER(e)]; cut_depth = TAG(e)
    :: !covered[LOWER(e)] && below[LOWER(e)] == 0 -> network_size = UNKNOWN; break
    :: else
    fi
  }
  network_size = (last_level >= cut_depth + network_size -> network_size : UNKNOWN)
}
