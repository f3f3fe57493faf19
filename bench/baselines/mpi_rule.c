// The paper's rule in C, one MPI rank a player. Usage: mpirun -n PLAYERS mpi_rule PLAN
// plan.py has the format of the plan and the games.

#include <math.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { kMostPlayers = 1000, kMostNeighbours = 64, kRoundsBetweenChecks = 20 };

static int me, players, rounds_asked, senders, listeners;
static bool is_rivals;
static double alpha, step, xi_step, true_xi;
static double answer[kMostPlayers], slopes[kMostPlayers];
static double state[2 * kMostPlayers], heard[kMostNeighbours][2 * kMostPlayers];
static MPI_Request requests[2 * kMostNeighbours];

static void require(bool holds) {
  if (!holds) MPI_Abort(MPI_COMM_WORLD, 2);
}

static void define_game(const char* name) {
  is_rivals = strcmp(name, "rivals") == 0;
  const double i = me + 1;
  for (int k = 0; k < players; ++k) {
    const double j = k + 1;
    answer[k] = is_rivals ? 5 * sin(j) : strcmp(name, "paper") == 0 ? 46 - 4 * j : 10 + j / players;
    slopes[k] = is_rivals ? 2 * sin(i * j * (i - j)) / sqrt(players) : 1;
  }
  slopes[me] = is_rivals ? 2 + cos(3 * i) : 2;
}

static void read_plan(const char* path) {
  FILE* file = fopen(path, "r");
  char game[16];
  int arrows = 0;
  require(file && fscanf(file, "%15s %lf %lf %lf %d %d %d", game, &alpha, &step, &xi_step,
                         &rounds_asked, &players, &arrows) == 7);
  require(players <= kMostPlayers);
  define_game(game);
  for (int k = 0; k < players; ++k) {
    double xi = 0;
    require(fscanf(file, "%lf", &xi) == 1);
    if (k == me) true_xi = xi;
  }
  for (int from = 0, to = 0; arrows-- > 0;) {
    require(fscanf(file, "%d %d", &from, &to) == 2 && senders + listeners < kMostNeighbours);
    MPI_Request* next = &requests[senders + listeners];
    if (to == me) MPI_Recv_init(heard[senders++], 2 * players, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, next);
    if (from == me) MPI_Send_init(state, 2 * players, MPI_DOUBLE, to, 0, MPI_COMM_WORLD, next);
    listeners += from == me;
  }
  fclose(file);
}

static double gradient_at(const double* x) {
  double total = is_rivals ? tanh(x[me] - answer[me]) : 0;
  for (int k = 0; k < players; ++k) total += slopes[k] * (x[k] - answer[k]);
  return total;
}

static void play_round(void) {
  MPI_Startall(senders + listeners, requests);
  const double gradient = gradient_at(state);
  const double mixing = step * alpha * fmin(state[players + me], true_xi);
  MPI_Waitall(senders + listeners, requests, MPI_STATUSES_IGNORE);
  for (int k = 0; k < 2 * players; ++k) {
    double pull = 0;
    for (int j = 0; j < senders; ++j) pull += state[k] - heard[j][k];
    state[k] -= (k < players ? mixing : xi_step) * pull;
  }
  state[me] -= step * gradient;
}

static void gather_decisions(double* x) {
  MPI_Allgather(&state[me], 1, MPI_DOUBLE, x, 1, MPI_DOUBLE, MPI_COMM_WORLD);
}

static bool is_verified(void) {
  double x[kMostPlayers];
  gather_decisions(x);
  const double curvature = slopes[me] + (is_rivals ? pow(cosh(x[me] - answer[me]), -2) : 0);
  double error = fabs(gradient_at(x)) / curvature;
  double scale = 1;
  for (int k = 0; k < players; ++k) {
    error = fmax(error, fabs(state[k] - x[k]));
    scale = fmax(scale, fabs(x[k]));
  }
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return error <= 1e-9 * scale;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  require(argc == 2);
  read_plan(argv[1]);
  state[players + me] = 1;

  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  int rounds = 0;
  do {
    play_round();
    ++rounds;
  } while (rounds_asked ? rounds < rounds_asked : rounds % kRoundsBetweenChecks || !is_verified());
  double x[kMostPlayers];
  gather_decisions(x);
  if (me == 0) {
    printf("{\"rounds\": %d, \"seconds\": %g, \"decisions\": [", rounds, MPI_Wtime() - start);
    for (int k = 0; k < players; ++k) printf("%.17g%s", x[k], k + 1 < players ? ", " : "]}\n");
  }
  return MPI_Finalize();
}
