// The paper's rule in C with MPI. Usage: mpirun -n RANKS mpi_rule PLAN [RANK OF EACH PLAYER]...
// With no ranks given, each plays one player. plan.py has the format of the plan and the games.

#include <math.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kMostPlayers = 1000, kMostNeighbours = 64, kRoundsBetweenChecks = 20 };

static int me, players, width, rounds_asked, own_count, request_count;
static bool is_rivals;
static double alpha, step, xi_step;
static double answer[kMostPlayers], true_xi[kMostPlayers];
static int rank_of[kMostPlayers], own[kMostPlayers];
static int degree[kMostPlayers], senders[kMostPlayers][kMostNeighbours];
// A row for each player. A round reads one table of states and writes the other.
static double *slopes, *states[2];
static MPI_Request requests[2][2 * kMostPlayers];

static void require(bool holds) {
  if (!holds) MPI_Abort(MPI_COMM_WORLD, 2);
}

static void define_game(const char* name) {
  is_rivals = strcmp(name, "rivals") == 0;
  for (int k = 0; k < players; ++k) {
    const double j = k + 1;
    answer[k] = is_rivals ? 5 * sin(j) : strcmp(name, "paper") == 0 ? 46 - 4 * j : 10 + j / players;
    for (int n = 0; n < own_count; ++n) {
      const double i = own[n] + 1;
      const double rival = i == j ? 2 + cos(3 * i) : 2 * sin(i * j * (i - j)) / sqrt(players);
      slopes[own[n] * players + k] = is_rivals ? rival : 1 + (i == j);
    }
  }
}

static void read_plan(int argc, char** argv) {
  FILE* file = fopen(argv[1], "r");
  char game[16];
  int arrows = 0;
  require(file && fscanf(file, "%15s %lf %lf %lf %d %d %d", game, &alpha, &step, &xi_step,
                         &rounds_asked, &players, &arrows) == 7);
  require(players <= kMostPlayers && (argc == 2 || argc == 2 + players));
  for (int k = 0; k < players; ++k) {
    require(fscanf(file, "%lf", &true_xi[k]) == 1);
    rank_of[k] = argc == 2 ? k : atoi(argv[2 + k]);
    if (rank_of[k] == me) own[own_count++] = k;
  }
  for (int from = 0, to = 0; arrows-- > 0;) {
    require(fscanf(file, "%d %d", &from, &to) == 2 && degree[to] < kMostNeighbours);
    senders[to][degree[to]++] = from;
  }
  fclose(file);
  width = 2 * players;
  slopes = calloc(players * players, sizeof(double));
  for (int side = 0; side < 2; ++side) states[side] = calloc(players * width, sizeof(double));
  define_game(game);
}

// One message a round carries all the rows that rank `to` needs of rank `from`.
static void connect_ranks(int from, int to) {
  bool is_needed[kMostPlayers] = {false};
  for (int k = 0; k < players; ++k) {
    for (int j = 0; j < degree[k] && rank_of[k] == to; ++j) is_needed[senders[k][j]] = true;
  }
  int offsets[kMostPlayers], count = 0;
  for (int k = 0; k < players; ++k) {
    if (is_needed[k] && rank_of[k] == from) offsets[count++] = k * width;
  }
  if (count == 0) return;
  MPI_Datatype rows;
  MPI_Type_create_indexed_block(count, width, offsets, MPI_DOUBLE, &rows);
  MPI_Type_commit(&rows);
  for (int side = 0; side < 2; ++side) {
    MPI_Request* request = &requests[side][request_count];
    if (from == me) MPI_Send_init(states[side], 1, rows, to, 0, MPI_COMM_WORLD, request);
    if (to == me) MPI_Recv_init(states[side], 1, rows, from, 0, MPI_COMM_WORLD, request);
  }
  ++request_count;
}

static double gradient_at(int player, const double* x) {
  double total = is_rivals ? tanh(x[player] - answer[player]) : 0;
  for (int k = 0; k < players; ++k) total += slopes[player * players + k] * (x[k] - answer[k]);
  return total;
}

static void play_round(int side) {
  double gradients[kMostPlayers];
  MPI_Startall(request_count, requests[side]);
  for (int n = 0; n < own_count; ++n) gradients[n] = gradient_at(own[n], states[side] + own[n] * width);
  MPI_Waitall(request_count, requests[side], MPI_STATUSES_IGNORE);
  for (int n = 0; n < own_count; ++n) {
    const int player = own[n];
    const double* restrict state = states[side] + player * width;
    double* restrict next = states[1 - side] + player * width;
    const double mixing = step * alpha * fmin(state[players + player], true_xi[player]);
    memcpy(next, state, width * sizeof(double));
    for (int j = 0; j < degree[player]; ++j) {
      const double* restrict heard = states[side] + senders[player][j] * width;
      for (int k = 0; k < players; ++k) next[k] -= mixing * (state[k] - heard[k]);
      for (int k = players; k < width; ++k) next[k] -= xi_step * (state[k] - heard[k]);
    }
    next[player] -= step * gradients[n];
  }
}

static void gather_decisions(int side, double* x) {
  memset(x, 0, players * sizeof(double));
  for (int n = 0; n < own_count; ++n) x[own[n]] = states[side][own[n] * width + own[n]];
  MPI_Allreduce(MPI_IN_PLACE, x, players, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static bool is_verified(int side) {
  double x[kMostPlayers], error = 0, scale = 1;
  gather_decisions(side, x);
  for (int n = 0; n < own_count; ++n) {
    const int i = own[n];
    const double curvature = slopes[i * players + i] + (is_rivals ? pow(cosh(x[i] - answer[i]), -2) : 0);
    error = fmax(error, fabs(gradient_at(i, x)) / curvature);
    for (int k = 0; k < players; ++k) error = fmax(error, fabs(states[side][i * width + k] - x[k]));
  }
  for (int k = 0; k < players; ++k) scale = fmax(scale, fabs(x[k]));
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return error <= 1e-9 * scale;
}

int main(int argc, char** argv) {
  int ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  require(argc >= 2);
  read_plan(argc, argv);
  for (int other = 0; other < ranks; ++other) {
    if (other == me) continue;
    connect_ranks(other, me);
    connect_ranks(me, other);
  }
  for (int n = 0; n < own_count; ++n) states[0][own[n] * width + players + own[n]] = 1;

  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  int rounds = 0;
  do {
    play_round(rounds++ % 2);
  } while (rounds_asked ? rounds < rounds_asked
                        : rounds % kRoundsBetweenChecks || !is_verified(rounds % 2));
  double x[kMostPlayers];
  gather_decisions(rounds % 2, x);
  if (me == 0) {
    printf("{\"rounds\": %d, \"seconds\": %g, \"decisions\": [", rounds, MPI_Wtime() - start);
    for (int k = 0; k < players; ++k) printf("%.17g%s", x[k], k + 1 < players ? ", " : "]}\n");
  }
  return MPI_Finalize();
}
