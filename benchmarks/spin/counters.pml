/* Four threads add to a counter under a lock. counters.pic has the same states and steps. */
#define THREADS 4
#define LIMIT 8

int owner = -1;
int count = 0;
/* Global, so that SPIN does not forget it where it is dead. */
int seen[THREADS];

active [THREADS] proctype thread() {
  do
  :: count >= 0;  /* the loop goes round */
     count >= 0;  /* the event is triggered */
     d_step { owner == -1 -> owner = _pid };
     seen[_pid] = count;
     d_step { count = (seen[_pid] + _pid + 1) % LIMIT; assert(0 <= count && count < LIMIT) };
     owner = -1
  od
}
