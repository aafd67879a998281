# shellcheck shell=bash
# The verbs and flags come from --help, so that they are never out of date.
_screeway() {
  local word=${COMP_WORDS[COMP_CWORD]} verb=${COMP_WORDS[1]} choices="" files=()
  if ((COMP_CWORD == 1)); then
    choices=$("${COMP_WORDS[0]}" --help | sed -n '/^Subcommands:/,$s/^  \([a-z]\+\).*/\1/p')
  elif [[ $word == -* ]]; then
    choices=$("${COMP_WORDS[0]}" "$verb" --help 2>/dev/null | sed -n 's/^  \(-h,\)\?\(--[a-z-]*\).*/\2/p')
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --config ]]; then
    choices="hmmwv navlab2 rover utv skid jackal" files=(-f)
  elif ((COMP_CWORD == 2)) && [[ $verb == sim ]]; then
    choices="demo yard" files=(-f)
  fi
  mapfile -t COMPREPLY < <(compgen "${files[@]}" -W "$choices" -- "$word")
}
complete -o default -o filenames -F _screeway screeway
