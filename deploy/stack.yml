# A Docker Swarm stack. See docs/deploying.md.
#
#   nashnet keygen run.key
#   KEY_FILE=$PWD/run.key NASHNET_IMAGE=REGISTRY/nashnet docker stack deploy -c deploy/stack.yml game

version: "3.8"

x-service: &service
  image: ${NASHNET_IMAGE:?Name an image that every node has or can pull}
  read_only: true
  cap_drop: [ALL]
  environment:
    NASHNET_KEY_FILE: /run/secrets/key
  secrets:
    - {source: key, uid: "10001", mode: 0400}

services:
  coordinator:
    <<: *service
    entrypoint: start-or-resume
    command:
      - /runs/${RUN:-run}
      - --listen=0.0.0.0:5555
      - --wait=600
      - --
      - /inputs/scenario.yaml
      - --topology=/inputs/topology.${TOPOLOGY_EXTENSION:-dot}
    stop_grace_period: 30s
    configs:
      - {source: scenario, target: /inputs/scenario.yaml}
      - source: topology
        target: /inputs/topology.${TOPOLOGY_EXTENSION:-dot}
    volumes:
      - runs:/runs
    deploy:
      endpoint_mode: dnsrr
      # The volume is on one node. With several managers, name that node here.
      placement:
        constraints: [node.role == manager]
      # A run that has its verdict only prints it again, this many times at most.
      restart_policy: {condition: on-failure, delay: 1s, max_attempts: 3}

  agent:
    <<: *service
    command: [agent, "--coordinator=coordinator:5555", --wait=600]
    deploy:
      replicas: ${PLAYERS:-8}
      endpoint_mode: dnsrr
      restart_policy: {condition: on-failure, delay: 1s, max_attempts: 10}

networks:
  default:
    internal: true

configs:
  scenario:
    file: ${SCENARIO:-../examples/paper/scenario.yaml}
  topology:
    file: ${TOPOLOGY:-../examples/paper/network.dot}

secrets:
  key:
    file: ${KEY_FILE:?Name a key made by nashnet keygen}

volumes:
  runs:
