package promela

import (
	"strconv"
	"strings"
)

// library is what all translations share. $PUT and its like stand for a
// list over the data fields of a message. Whatever takes arguments is a macro,
// for Spin misreads some arguments of an inline.
const library = `
#define fits(n) ((n) >= -MAX && (n) <= MAX)
#define magnitude(n) ((n) < 0 -> 0 - (n) : (n))
#define product_fits(a, b) ((b) == 0 || magnitude(a) <= MAX / magnitude(b))
#define modulo(a, b) (((a) % (b) + (b)) % (b))
#define quotient(a, b) (((a) - modulo(a, b)) / (b))

/* An Int index has a cell for each number from LOW to HIGH, and one for all others. */
#define has_cell(n) ((n) >= LOW && (n) <= HIGH)
#define cell(n) (has_cell(n) -> (n) - LOW : HIGH - LOW + 1)

/* The first bound that a run passes is an error with its name. Nothing is judged after that. */
#define limit(condition, named) named = beyond || (condition); beyond = beyond || !named; assert(named)

/* A statement that is stuck sets a flag. The rest of its flow is passed over. */
#define require(condition) stuck = stuck || !(condition)
#define bound(condition, named) limit(stuck || (condition), named)
#define in_time (rounds <= $ROUNDS)
inline count_round() { rounds++; limit(in_time, within_loop_bound) }

#define copy(cells, count, source) k = 0; do :: k < count -> cells[k] = source; k++ :: else -> break od; skip
#define clear(cells, count) copy(cells, count, 0)
#define fill(cells, count, matches) copy(cells, count, ((matches) -> item : cells[k]))

#define put(queue, what, where$PUT) \
  limit(len(queue) < QUEUE, within_queue_bound); \
  if :: len(queue) < QUEUE -> queue!what, where$PUT; pending++ :: else fi
#define take(queue) queue?telegram, port$DATUM; pending--
$SEND
inline note_panic() {
#ifdef NO_PANIC
  no_panic = beyond; assert(no_panic)
#else
  skip
#endif
}
#define empty_inbox() pending = pending - (1 - my.started); do :: len(inbox) > 0 -> take(inbox) :: else -> break od

/* A time-out or cycler is set to the delay in item, with the data in held. */
#define start(clock) clock.on = true; clock.slices = 0
#define stop_timer(clock) clock.on = false; clock.slices = 0
#define stop(clock) clock.on = false; clock.slices = 0; clock.period = 0; clock.sends = 0$DROP
#define set_timeout(clock, what) clock.on = true; clock.slices = item; clock.sends = what$HOLD
#define set_cycler(clock, what) clock.on = true; clock.slices = item; clock.period = item; clock.sends = what$HOLD
#define count_up(clock) clock.slices = clock.slices + clock.on; limit(clock.slices <= MAX, within_int_bound)
#define count_down(clock) clock.slices = clock.slices - clock.on
#define expired(clock) (clock.on && clock.slices == 0)
#define expire(due, into) \
  put(into, due.sends, 0$CARRIES); \
  if :: due.period > 0 -> due.slices = due.period :: else -> stop(due) fi`

const sending = `#define send(receiver, which, onto$GIVEN) \
  via = route(self, receiver); \
  if :: via > 0 -> put(channel[via - 1], which, onto$GIVEN) :: else fi`

func (x *exporter) helpers(out *text) {
	// Without a channel, a send is an output or goes to its own sender.
	send := "#define send(receiver, which, onto$GIVEN) skip"
	if len(x.links) > 0 {
		send = sending
	}
	statements := func(format string) string { return strings.ReplaceAll(x.numbered(format), ",", ";") }
	out.add(strings.NewReplacer(
		"$ROUNDS", strconv.Itoa(maxRounds),
		"$PUT", x.numbered("d#"), "$GIVEN", x.numbered("e#"), "$DATUM", x.numbered("datum[#]"), "$CARRIES", x.numbered("due.carries[#]"),
		"$DROP", statements("clock.carries[#] = 0"), "$HOLD", statements("clock.carries[#] = held[#]"),
	).Replace(strings.Replace(library, "$SEND", send, 1)))
}
