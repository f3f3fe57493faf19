# shellcheck shell=bash disable=SC2034
# What the scripts of docker-compose.yml have in common.

readonly port=5555
readonly key=/run/nashnet/key
# What the coordinator tells the agents: "listening" and since when, "away", or "ended".
readonly state_file=/run/nashnet/state

plugin_options=()
[[ -z ${PLUGIN:-} ]] || plugin_options=(--plugin /run/secrets/plugin)
