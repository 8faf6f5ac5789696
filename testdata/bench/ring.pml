/* The system of ring.scn, with the same states: a d_step for each flow, delivery and offer.
   The queues are no longer than they need to be; an overflow would show as an error. */
#define POSTS 12
#define TRAINS 4
#define AHEAD ((_pid + 1) % POSTS)
#define BEHIND ((_pid + POSTS - 1) % POSTS)

mtype = { ENTER, ASK, TRAIN, YES, NO, AGAIN };
chan buffer[POSTS] = [4] of { mtype };
chan forward[POSTS] = [2] of { mtype };   /* from a post to the one ahead */
chan backward[POSTS] = [1] of { mtype };  /* from a post to the one behind */
bool holding[POSTS], promised[POSTS], retry[POSTS], entered[TRAINS];
mtype telegram;  /* these two are 0 between steps */
byte i;

inline hold() { holding[_pid] = true; forward[_pid]!ASK }

active [POSTS] proctype post() {
end:
  do
  :: d_step {
       buffer[_pid]?telegram;
       if
       :: telegram == ENTER ->
            if
            :: !holding[_pid] && !promised[_pid] -> hold()
            :: else
            fi
       :: telegram == ASK ->
            if
            :: holding[_pid] || promised[_pid] -> backward[_pid]!NO
            :: else -> promised[_pid] = true; backward[_pid]!YES
            fi
       :: telegram == TRAIN -> promised[_pid] = false; hold()
       :: telegram == YES -> holding[_pid] = false; forward[_pid]!TRAIN
       :: telegram == NO -> retry[_pid] = true
       :: telegram == AGAIN -> forward[_pid]!ASK
       fi;
       telegram = 0
     }
  :: d_step { forward[BEHIND]?telegram; buffer[_pid]!telegram; telegram = 0 }
  :: d_step { backward[AHEAD]?telegram; buffer[_pid]!telegram; telegram = 0 }
  od
}

#define OFFER(n) d_step { !entered[n] -> entered[n] = true; buffer[n * POSTS / TRAINS]!ENTER }

active proctype environment() {
end:
  do
  :: OFFER(0)
  :: OFFER(1)
  :: OFFER(2)
  :: OFFER(3)
  :: d_step {
       for (i : 0 .. POSTS - 1) {
         if
         :: retry[i] -> retry[i] = false; buffer[i]!AGAIN
         :: else
         fi
       };
       i = 0
     }
  od
}
