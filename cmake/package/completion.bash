# shellcheck shell=bash
# Completes nashnet's commands and options from its own --help, and file names otherwise.

_nashnet_commands() {
  "$@" --help 2>/dev/null | sed -nE '/^(Subc|C)ommands:/,/^$/ s/^  ([a-z]+).*/\1/p'
}

_nashnet() {
  local command=("${1/#\~/$HOME}") current=$2 previous=$3 word choices
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if _nashnet_commands "${command[@]}" | grep -qxFe "$word"; then command+=("$word"); fi
  done

  if [[ $current == -* ]]; then
    choices=$("${command[@]}" --help 2>/dev/null | grep -oE '^  -[^ ]+' | grep -oE -- '--[a-z-]+')
  elif [[ $previous == --method ]]; then
    choices='consensus adaptive relay flood gradient-play'
  else
    choices=$(_nashnet_commands "${command[@]}")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

complete -o default -F _nashnet nashnet
