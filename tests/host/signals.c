/* The host's signal handlers stay its own, also when a signal arrives in the middle of a call. */
#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "cube.h"

static volatile sig_atomic_t deliveries[NSIG];
static sigjmp_buf before_fault;

/* Uses more stack than a goroutine has to spare. */
static void on_signal(int number) {
  volatile char scratch[12000];
  for (unsigned i = 0; i < sizeof scratch; i++) scratch[i] = -1;
  deliveries[number]++;
}

static void on_fault(int number) { siglongjmp(before_fault, number); }

static void interrupt(const char *phase, double done, void *context) {
  (void)phase, (void)done, (void)context;
  raise(SIGINT);
}

static void set_timer(int microseconds) {
  struct itimerval timer = {{0, microseconds}, {0, microseconds}};
  CHECK(!setitimer(ITIMER_REAL, &timer, NULL));
}

static void test_signals_during_calls(cube *c) {
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.threads = 2, options.progress = interrupt;
  set_timer(200);
  for (int round = 0; round < 3; round++) {
    SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &c->pattern, &options, c->values, PSELINV_SELECT_TRANSPOSED, c->out, NULL));
    check_cube(c);
  }
  set_timer(0);
  CHECK(deliveries[SIGALRM] > 0 && deliveries[SIGINT] > 0);
}

/* Go interrupts its own threads with SIGURG, which would cut the host's sleep short. */
static void test_system_calls_are_not_interrupted(cube *c) {
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.threads = 2;
  for (int round = 0; round < 10; round++) {
    errno = EDOM;
    SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &c->pattern, &options, c->values, PSELINV_SELECT_TRANSPOSED, c->out, NULL));
    CHECK(errno == EDOM);
    struct timespec pause = {0, 25000000};
    CHECK(nanosleep(&pause, NULL) == 0);
  }
  CHECK(deliveries[SIGURG] == 0);
}

static void test_faults_reach_the_host(void) {
  volatile int *volatile nowhere = NULL;
  int caught = sigsetjmp(before_fault, 1);
  if (!caught) *nowhere = 1;
  CHECK(caught == SIGSEGV);
  caught = sigsetjmp(before_fault, 1);
  if (!caught) raise(SIGFPE);
  CHECK(caught == SIGFPE);
}

/* A thread of the library's that took this signal would end the process. */
static void test_blocked_signal_waits_for_the_host(const sigset_t *blocked) {
  int number;
  struct timespec pause = {0, 20000000};
  CHECK(!kill(getpid(), SIGTERM) && !nanosleep(&pause, NULL));
  CHECK(!sigwait(blocked, &number) && number == SIGTERM);
}

int main(void) {
  sigset_t blocked; /* first, so that MPI's threads inherit it */
  sigemptyset(&blocked), sigaddset(&blocked, SIGCHLD), sigaddset(&blocked, SIGTERM);
  sigprocmask(SIG_BLOCK, &blocked, NULL);
  start();
  signal(SIGINT, on_signal), signal(SIGALRM, on_signal), signal(SIGURG, on_signal);
  signal(SIGSEGV, on_fault), signal(SIGFPE, on_fault);
  static struct sigaction before[NSIG], after;
  for (int number = 1; number < NSIG; number++) sigaction(number, NULL, &before[number]);

  cube c = make_cube(18);
  test_signals_during_calls(&c);
  test_system_calls_are_not_interrupted(&c);
  test_blocked_signal_waits_for_the_host(&blocked);
  free_cube(&c);

  sigprocmask(SIG_BLOCK, NULL, &blocked);
  for (int number = 1; number < NSIG; number++) {
    if (sigaction(number, NULL, &after)) continue;
    CHECK(after.sa_handler == before[number].sa_handler && after.sa_flags == before[number].sa_flags);
    CHECK(sigismember(&blocked, number) == (number == SIGCHLD || number == SIGTERM));
  }
  test_faults_reach_the_host();
  return finish();
}
