// Only the messages: each round, every process sends one to each listener and takes one from each
// in-neighbour, over ZeroMQ's ipc. Usage: zmq_loop PLAN BYTES FOLDER

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <zmq.h>

enum { kMostArrows = 10000, kMostNeighbours = 64, kTimeoutMilliseconds = 60000 };

static int players, arrows, rounds, from[kMostArrows], to[kMostArrows];

static void require(bool holds) {
  if (!holds) exit(EXIT_FAILURE);
}

static void read_plan(const char* path) {
  FILE* file = fopen(path, "r");
  require(file && fscanf(file, "%*s %*s %*s %*s %d %d %d", &rounds, &players, &arrows) == 3);
  for (int k = 0; k < players; ++k) require(fscanf(file, "%*s") == 0);
  require(arrows <= kMostArrows);
  for (int k = 0; k < arrows; ++k) require(fscanf(file, "%d %d", &from[k], &to[k]) == 2);
  fclose(file);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void play(int me, size_t bytes, const char* folder) {
  void* context = zmq_ctx_new();
  void* in[kMostNeighbours];
  void* out[kMostNeighbours];
  int senders = 0, listeners = 0;
  const int timeout = kTimeoutMilliseconds;
  for (int k = 0; k < arrows; ++k) {
    if (to[k] != me && from[k] != me) continue;
    char endpoint[200];
    snprintf(endpoint, sizeof endpoint, "ipc://%s/%d", folder, k);
    require(senders + listeners < kMostNeighbours);
    void* socket = zmq_socket(context, to[k] == me ? ZMQ_PULL : ZMQ_PUSH);
    zmq_setsockopt(socket, ZMQ_RCVTIMEO, &timeout, sizeof timeout);
    zmq_setsockopt(socket, ZMQ_LINGER, &timeout, sizeof timeout);
    require((to[k] == me ? zmq_bind : zmq_connect)(socket, endpoint) == 0);
    *(to[k] == me ? &in[senders++] : &out[listeners++]) = socket;
  }

  // The first tenth of the rounds is for everyone to start and connect.
  const int warm_up = rounds / 10;
  char* message = calloc(bytes, 1);
  double start = 0;
  for (int round = 0; round < rounds; ++round) {
    if (round == warm_up) start = now();
    for (int k = 0; k < listeners; ++k) require(zmq_send(out[k], message, bytes, 0) == (int)bytes);
    for (int k = 0; k < senders; ++k) require(zmq_recv(in[k], message, bytes, 0) == (int)bytes);
  }
  if (me == 0) printf("{\"rounds\": %d, \"seconds\": %g}\n", rounds - warm_up, now() - start);
  while (senders > 0) zmq_close(in[--senders]);
  while (listeners > 0) zmq_close(out[--listeners]);
  zmq_ctx_term(context);
  exit(EXIT_SUCCESS);
}

int main(int argc, char** argv) {
  require(argc == 4);
  read_plan(argv[1]);
  for (int player = 0; player < players; ++player) {
    if (fork() == 0) play(player, strtoul(argv[2], NULL, 10), argv[3]);
  }
  bool all_ended_well = true;
  for (int status = 0; wait(&status) > 0;) all_ended_well = all_ended_well && status == 0;
  return all_ended_well ? EXIT_SUCCESS : EXIT_FAILURE;
}
