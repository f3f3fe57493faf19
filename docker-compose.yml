# One coordinator and one container for each player. See docs/deploying.md.
#
#   docker-compose up --build                                       the paper's example
#   SCENARIO=my.yaml TOPOLOGY=my.dot PLAYERS=5 docker-compose up    your own files
#   deploy/up my.yaml                                               the same, counting the players
#   PLUGIN=my.py OPTIONS="--method my-method" docker-compose up --build     a method of your own
#   WORKERS=4 deploy/up my.yaml                                     four containers share them

services:
  agent:
    image: ${NASHNET_IMAGE:-nashnet}
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        BASE_IMAGE: ${BASE_IMAGE:-debian:bookworm-slim}
        BUILD_IMAGE: ${BUILD_IMAGE:-}
        PLUGIN: ${PLUGIN:-}
    scale: ${PLAYERS:-8}
    entrypoint: compose-agent
    restart: on-failure:10
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    environment:
      PLUGIN: ${PLUGIN:-}
    networks: [players]
    secrets: [plugin]
    volumes:
      - shared:/run/nashnet:ro

  coordinator:
    image: ${NASHNET_IMAGE:-nashnet}
    pull_policy: never
    # So that it is stopped first, while its agents can still give it a checkpoint.
    depends_on: [agent]
    stop_grace_period: 30s
    # The script hands out the key and the run's folder as root, and runs nashnet as a plain user.
    # It also resumes the run after a crash: Docker's restart policy would repeat a verdict too.
    entrypoint: compose-coordinator
    user: root
    cap_drop: [ALL]
    cap_add: [CHOWN, DAC_OVERRIDE, FOWNER, KILL, SETGID, SETUID]
    security_opt: ["no-new-privileges:true"]
    environment:
      SCENARIO: ${SCENARIO:-examples/paper/scenario.yaml}
      TOPOLOGY: ${TOPOLOGY:-}
      OPTIONS: ${OPTIONS:-}
      PLUGIN: ${PLUGIN:-}
      WORKERS: ${WORKERS:-}
      MONITOR_PORT: ${MONITOR_PORT:-8717}
    networks: [players, default]
    ports:
      - 127.0.0.1:${MONITOR_PORT:-8717}:${MONITOR_PORT:-8717}
    working_dir: /project
    secrets: [scenario, topology, plugin]
    volumes:
      - shared:/run/nashnet
      - ./runs:/runs
      - .:/project:ro
      - type: bind
        source: ${INPUTS:-.}
        target: /inputs
        read_only: true

networks:
  players:
    internal: true

# The one kind of mount for which every Compose takes both relative and absolute paths.
secrets:
  scenario:
    file: ${SCENARIO:-examples/paper/scenario.yaml}
  topology:
    file: ${TOPOLOGY:-examples/paper/network.dot}
  # A secret needs a file, but this one is loaded only if PLUGIN is set.
  plugin:
    file: ${PLUGIN:-examples/method/row_stochastic.py}

volumes:
  # The key and the coordinator's state. In memory, so both are gone with the last container.
  shared:
    driver_opts: {type: tmpfs, device: tmpfs, o: "size=1m,mode=755"}
